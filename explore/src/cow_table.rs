//! A copy-on-write table: its copies share the pages that neither has changed.
//!
//! Each run that waits for a core holds a snapshot of the corpus.

use std::sync::Arc;

const PAGES: usize = 4096;

#[derive(Clone)]
pub(crate) struct CowTable<T>(Vec<Arc<T>>);

impl<T: Default> Default for CowTable<T> {
    fn default() -> Self {
        let empty = Arc::new(T::default());
        Self(vec![empty; PAGES])
    }
}

impl<T: Clone> CowTable<T> {
    pub(crate) fn get(&self, hash: u64) -> &T {
        &self.0[hash as usize % PAGES]
    }

    pub(crate) fn get_mut(&mut self, hash: u64) -> &mut T {
        Arc::make_mut(&mut self.0[hash as usize % PAGES])
    }
}

#[test]
fn a_copy_shares_all_but_the_page_that_is_changed() {
    let mut first = CowTable::<u8>::default();
    *first.get_mut(1) = 1;
    let mut second = first.clone();
    *second.get_mut(1) = 2;
    assert_eq!([*first.get(1), *second.get(1), *second.get(2)], [1, 2, 0]);
    assert_eq!(first.0.iter().zip(&second.0).filter(|(a, b)| !Arc::ptr_eq(a, b)).count(), 1);
}

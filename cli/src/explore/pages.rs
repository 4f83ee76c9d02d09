//! A table whose copies share the pages that neither has changed.
//!
//! Each run that waits for a core holds a copy of what was known when it was given out.

use std::sync::Arc;

const PAGES: usize = 4096;

#[derive(Clone)]
pub(super) struct Pages<T>(Vec<Arc<T>>);

impl<T: Default> Default for Pages<T> {
    fn default() -> Self {
        let empty = Arc::new(T::default());
        Self(vec![empty; PAGES])
    }
}

impl<T: Clone> Pages<T> {
    pub(super) fn get(&self, hash: u64) -> &T {
        &self.0[hash as usize % PAGES]
    }

    pub(super) fn get_mut(&mut self, hash: u64) -> &mut T {
        Arc::make_mut(&mut self.0[hash as usize % PAGES])
    }
}

#[test]
fn a_copy_shares_all_but_the_page_that_is_changed() {
    let mut first = Pages::<u8>::default();
    *first.get_mut(1) = 1;
    let mut second = first.clone();
    *second.get_mut(1) = 2;
    assert_eq!([*first.get(1), *second.get(1), *second.get(2)], [1, 2, 0]);
    assert_eq!(first.0.iter().zip(&second.0).filter(|(a, b)| !Arc::ptr_eq(a, b)).count(), 1);
}

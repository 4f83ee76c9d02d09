//! The font that ships with the command, and the system's for what that lacks.

use std::cell::OnceCell;

use fontdb::{Database, FaceInfo, Style};
use swash::FontRef;

/// Plain, bold, italic, and both.
static OWN: [&[u8]; 4] = [
    include_bytes!("../../fonts/DejaVuSansMono.ttf"),
    include_bytes!("../../fonts/DejaVuSansMono-Bold.ttf"),
    include_bytes!("../../fonts/DejaVuSansMono-Oblique.ttf"),
    include_bytes!("../../fonts/DejaVuSansMono-BoldOblique.ttf"),
];

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Face {
    pub(super) is_bold: bool,
    pub(super) is_italic: bool,
}

#[derive(Default)]
pub(super) struct Fonts {
    /// Most pictures never need it.
    system: OnceCell<System>,
}

struct System {
    database: Database,
    /// The best first: for plain text, and for bold.
    orders: [Vec<FaceInfo>; 2],
}

/// Whose font it is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Own,
    Other,
}

impl Fonts {
    /// Offers fonts to `take`, the best first, until it takes one.
    pub(super) fn find<T>(
        &self,
        face: Face,
        is_emoji: bool,
        mut take: impl FnMut(FontRef<'_>, Kind) -> Option<T>,
    ) -> Option<T> {
        let styled = usize::from(face.is_bold) + 2 * usize::from(face.is_italic);
        let emoji = is_emoji.then(|| self.find_installed(face, has_emoji, &mut take)).flatten();
        let own = |index: usize| take(FontRef::from_index(OWN[index], 0)?, Kind::Own);
        let found = emoji.or_else(|| [styled, 0].into_iter().find_map(own));
        found.or_else(|| self.find_installed(face, |_| true, &mut take))
    }

    fn find_installed<T>(
        &self,
        face: Face,
        is_wanted: fn(&FaceInfo) -> bool,
        take: &mut impl FnMut(FontRef<'_>, Kind) -> Option<T>,
    ) -> Option<T> {
        let System { database, orders } = self.system.get_or_init(System::load);
        orders[usize::from(face.is_bold)].iter().filter(|info| is_wanted(info)).find_map(|info| {
            database.with_face_data(info.id, |data, index| {
                take(FontRef::from_index(data, index as usize)?, Kind::Other)
            })?
        })
    }
}

fn has_emoji(info: &FaceInfo) -> bool {
    info.post_script_name.contains("Emoji")
}

impl System {
    fn load() -> Self {
        let mut database = Database::new();
        database.load_system_fonts();
        // The order must not depend on that of the files in a directory.
        let order = |weight: u16| {
            let mut faces: Vec<_> = database.faces().cloned().collect();
            faces.sort_by_cached_key(|info| {
                let name = info.post_script_name.clone();
                let is_fit =
                    [!has_emoji(info), info.style == Style::Normal, !name.contains("Serif")];
                let distance = info.weight.0.abs_diff(weight);
                (
                    is_fit.map(|it| !it),
                    distance,
                    !info.monospaced,
                    name,
                    format!("{:?}", info.source),
                )
            });
            faces
        };
        Self { orders: [400, 700].map(order), database }
    }
}

//! From text to lines of positioned glyphs.

use std::{rc::Rc, sync::Arc};

use krilla::text::{Font, GlyphId, KrillaGlyph};
use parley::{
    Alignment, AlignmentOptions, FontContext, FontFamilyName, LayoutContext, OverflowWrap, StyleProperty,
    fontique::{Blob, Collection, CollectionOptions, FontInfoOverride, SourceCache},
};

use crate::{Colour, Text, document::Face, fonts::FALLBACKS};

const LEADING: f32 = 1.42;

impl Face {
    const ALL: [Self; 3] = [Self::Regular, Self::Bold, Self::Oblique];

    fn bytes(self) -> &'static [u8] {
        match self {
            Self::Regular => dejavu::sans_condensed::regular(),
            Self::Bold => dejavu::sans_condensed::bold(),
            Self::Oblique => dejavu::sans_condensed::oblique(),
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Regular => "regular",
            Self::Bold => "bold",
            Self::Oblique => "oblique",
        }
    }

    /// Each face is a family of its own, so that the regular one can supply what it lacks, such as Arabic.
    fn families(self) -> Vec<FontFamilyName<'static>> {
        let names = [self.name(), Self::Regular.name()].into_iter().chain(FALLBACKS.iter().map(|(name, _)| *name));
        names.map(|name| FontFamilyName::Named(name.into())).collect()
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Type {
    pub size: f32,
    pub face: Face,
    pub colour: Colour,
}

impl Type {
    pub(crate) fn line_height(self) -> f32 {
        self.size * LEADING
    }
}

/// Glyphs of one font, from left to right.
#[derive(Clone)]
pub(crate) struct Run {
    pub x: f32,
    pub font: Font,
    pub kind: Type,
    pub glyphs: Vec<KrillaGlyph>,
    /// What the glyphs' ranges point into, so that the words can be searched and copied.
    pub words: Rc<str>,
}

/// Where lines go across the page.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Column {
    pub x: f32,
    pub width: f32,
    pub alignment: Alignment,
}

impl Column {
    pub(crate) fn new(x: f32, width: f32) -> Self {
        Self { x, width, alignment: Alignment::Start }
    }

    pub(crate) fn inset(self, by: f32) -> Self {
        Self { x: self.x + by, width: (self.width - 2.0 * by).max(1.0), ..self }
    }
}

pub(crate) struct Typesetter {
    fonts: FontContext,
    layouts: LayoutContext<()>,
    /// By the id that `parley` knows each under.
    embedded: Vec<(u64, Font)>,
    pub lacks_glyphs: bool,
}

impl Typesetter {
    pub(crate) fn new() -> Self {
        let mut collection = Collection::new(CollectionOptions { shared: false, system_fonts: false });
        let mut embedded = Vec::new();
        for (name, bytes) in
            Face::ALL.map(|face| (face.name(), face.bytes())).into_iter().chain(FALLBACKS.iter().copied())
        {
            let blob = Blob::new(Arc::new(bytes));
            embedded.extend(Font::new(bytes.into(), 0).map(|font| (blob.id(), font)));
            let named = FontInfoOverride { family_name: Some(name), ..FontInfoOverride::default() };
            collection.register_fonts(blob, Some(named));
        }
        let fonts = FontContext { collection, source_cache: SourceCache::default() };
        Self { fonts, layouts: LayoutContext::new(), embedded, lacks_glyphs: false }
    }

    /// The runs of each line. There is always at least one line.
    pub(crate) fn lines(&mut self, text: &Text, kind: Type, column: Column) -> Vec<Vec<Run>> {
        let (mut lines, mut start) = (Vec::new(), 0);
        for paragraph in text.words.split('\n') {
            if paragraph.trim().is_empty() {
                lines.push(Vec::new());
            } else {
                lines.extend(self.paragraph(text, start, paragraph.into(), kind, column));
            }
            start += paragraph.len() + 1;
        }
        lines
    }

    /// `words` are those of `text` from the byte `start` to the next line break.
    fn paragraph(&mut self, text: &Text, start: usize, words: Rc<str>, kind: Type, column: Column) -> Vec<Vec<Run>> {
        let mut builder = self.layouts.ranged_builder(&mut self.fonts, &words, 1.0, false);
        builder.push_default(&kind.face.families()[..]);
        builder.push_default(StyleProperty::FontSize(kind.size));
        builder.push_default(OverflowWrap::Anywhere);
        for (range, face) in &text.faces {
            let within = |at: usize| at.saturating_sub(start).min(words.len());
            if within(range.start) < within(range.end) {
                builder.push(&face.families()[..], within(range.start)..within(range.end));
            }
        }
        let mut layout = builder.build(&words);
        layout.break_all_lines(Some(column.width));
        layout.align(column.alignment, AlignmentOptions::default());

        let mut lines = Vec::new();
        for line in layout.lines() {
            let (mut runs, mut x) = (Vec::new(), column.x + line.metrics().offset);
            for run in line.runs() {
                let glyphs = glyphs_of(&run);
                self.lacks_glyphs |= glyphs.iter().any(|glyph| glyph.glyph_id == GlyphId::new(0));
                let font = self.embedded.iter().find(|(id, _)| *id == run.font().data.id());
                runs.extend(font.map(|(_, font)| Run { x, font: font.clone(), kind, glyphs, words: words.clone() }));
                x += run.advance();
            }
            lines.push(runs);
        }
        lines
    }
}

fn glyphs_of(run: &parley::Run<'_, ()>) -> Vec<KrillaGlyph> {
    // A ligature's glyphs all belong to its first letter, and must stand for the other letters too.
    let mut clusters: Vec<(std::ops::Range<usize>, parley::Cluster<'_, ()>)> = Vec::new();
    for cluster in run.clusters() {
        match clusters.last_mut().filter(|_| cluster.is_ligature_continuation()) {
            Some((letters, _)) => letters.end = cluster.text_range().end,
            None => clusters.push((cluster.text_range(), cluster)),
        }
    }
    if run.is_rtl() {
        clusters.reverse();
    }
    let (size, mut glyphs) = (run.font_size(), Vec::new());
    for (letters, cluster) in clusters {
        glyphs.extend(cluster.glyphs().map(|glyph| {
            let (advance, x, y) = (glyph.advance / size, glyph.x / size, -glyph.y / size);
            KrillaGlyph::new(GlyphId::new(glyph.id), advance, x, y, 0.0, letters.clone(), None)
        }));
    }
    glyphs
}

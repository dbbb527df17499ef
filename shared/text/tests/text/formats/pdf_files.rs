//! Writing small PDFs.

use lopdf::{Dictionary, Document, Object, Stream, dictionary};

/// A PDF with a page for each content stream. `/F1` is Helvetica, unless `resources` says otherwise.
pub fn build(pages: &[String], resources: impl FnOnce(&mut Document) -> Dictionary) -> Document {
    let mut pdf = Document::with_version("1.5");
    let mut resources = resources(&mut pdf);
    if !resources.has(b"Font") {
        resources.set("Font", dictionary! { "F1" => font("Helvetica"), "F2" => font("Helvetica-Bold") });
    }
    let tree = pdf.new_object_id();
    let mut page = |content: &String| {
        let content = pdf.add_object(stream(dictionary! {}, content));
        Object::from(pdf.add_object(dictionary! { "Type" => "Page", "Parent" => tree, "Contents" => content }))
    };
    let kids: Vec<Object> = pages.iter().map(&mut page).collect();
    let size = [0, 0, 600, 800].map(Object::from).to_vec();
    let node = dictionary! {
        "Type" => "Pages", "Count" => kids.len() as i64, "Kids" => kids, "Resources" => resources, "MediaBox" => size
    };
    pdf.objects.insert(tree, node.into());
    let catalog = pdf.add_object(dictionary! { "Type" => "Catalog", "Pages" => tree });
    pdf.trailer.set("Root", catalog);
    pdf.reference_table.cross_reference_type = lopdf::xref::XrefType::CrossReferenceTable;
    pdf
}

pub fn font(name: &str) -> Dictionary {
    dictionary! { "Type" => "Font", "Subtype" => "Type1", "BaseFont" => name, "Encoding" => "WinAnsiEncoding" }
}

pub fn stream(dictionary: Dictionary, content: &str) -> Stream {
    Stream::new(dictionary, content.into())
}

pub fn save(mut pdf: Document) -> Vec<u8> {
    let mut bytes = Vec::new();
    pdf.save_to(&mut bytes).unwrap();
    bytes
}

pub fn pdf(pages: &[String]) -> Vec<u8> {
    save(build(pages, |_| dictionary! {}))
}

/// Text in 10 point at a distance from the left and from the top.
pub fn at(x: usize, y: usize, text: &str) -> String {
    format!("BT /F1 10 Tf {x} {} Td ({text}) Tj ET\n", 800 - y)
}

/// Lines one below another.
pub fn column(x: usize, y: usize, lines: &[&str]) -> String {
    lines.iter().enumerate().map(|(index, line)| at(x, y + 12 * index, line)).collect()
}

//! XPath 1.0 over a parsed page, within a budget of work.

use std::cell::Cell;
use std::cmp::Ordering;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use ego_tree::{NodeId, NodeRef};
use foldhash::HashMap;
use scraper::{Html, Node};
use xpath_eval::{
    Axis, EvaluationContext, ExpandedName, Expr, FilterExpr, NodeKind, NodeTest, PathExpr, PrimaryExpr, Step, Value,
};

/// For all of one option's paths on one page. A step is a node visited, or 16 bytes of text read.
const MAX_STEPS: usize = 20_000_000;
const NO_ELEMENTS: &str = "it gives a value or an attribute, and not a part of the page";

/// A path that is known to give elements or text.
pub(crate) struct XPath(Expr);

impl XPath {
    /// The path in a selector, if that is not CSS.
    pub fn within(selector: &str) -> Option<&str> {
        let selector = selector.trim();
        selector.strip_prefix("xpath:").or(selector.starts_with(['/', '(']).then_some(selector))
    }

    /// The error says what is wrong, as a clause.
    pub fn parse(path: &str) -> Result<Self, String> {
        let path = xpath_eval::parse(path).map_err(|error| error.message)?;
        let blank = Html::new_document();
        let tree = Tree::of(&blank);
        try_out(&path, &tree)?;
        let path = Self(path);
        path.find(&tree)?;
        if ends_in_attribute(&path.0) { Err(NO_ELEMENTS.to_owned()) } else { Ok(path) }
    }

    /// The elements and pieces of text that it gives.
    pub fn find(&self, tree: &Tree) -> Result<Vec<NodeId>, String> {
        match tree.evaluate(&self.0)? {
            Value::NodeSet(found) if found.iter().all(|it| it.attribute.is_none()) => {
                Ok(found.iter().map(|it| it.node.id()).collect())
            }
            _ => Err(NO_ELEMENTS.to_owned()),
        }
    }
}

/// Evaluates each piece by itself. An unknown function in a test would otherwise show only once a page reached it.
fn try_out(path: &Expr, blank: &Tree) -> Result<(), String> {
    let (filter, steps): (Option<&FilterExpr>, &[Step]) = match path {
        Expr::Or(left, right)
        | Expr::And(left, right)
        | Expr::Union(left, right)
        | Expr::Equality(left, _, right)
        | Expr::Relational(left, _, right)
        | Expr::Additive(left, _, right)
        | Expr::Multiplicative(left, _, right) => return try_out(left, blank).and(try_out(right, blank)),
        Expr::Negate(inner) => return try_out(inner, blank),
        Expr::Path(PathExpr::Location(location)) => (None, location.steps.as_slice()),
        Expr::Path(PathExpr::Filter(filter)) => (Some(filter), Default::default()),
        Expr::Path(PathExpr::FilterLocation(filter, location)) => (Some(filter), location.steps.as_slice()),
    };
    let has_prefix = |step: &Step| match &step.node_test {
        NodeTest::QName(name) => name.prefix.is_some(),
        test => matches!(test, NodeTest::NamespaceWildcard(_)),
    };
    if steps.iter().any(has_prefix) {
        return Err("names in a web page have no prefix".to_owned());
    }
    let inner: &[Expr] = match filter.map(|filter| &filter.primary) {
        Some(PrimaryExpr::Parenthesized(inner)) => std::slice::from_ref(&**inner),
        Some(PrimaryExpr::Function(call)) => &call.args,
        _ => &[],
    };
    let tests = filter.into_iter().flat_map(|it| &it.predicates).chain(steps.iter().flat_map(|it| &it.predicates));
    inner.iter().chain(tests).try_for_each(|piece| try_out(piece, blank))?;
    blank.evaluate(path).map(drop)
}

fn ends_in_attribute(path: &Expr) -> bool {
    match path {
        Expr::Union(left, right) => ends_in_attribute(left) || ends_in_attribute(right),
        Expr::Path(PathExpr::Location(location) | PathExpr::FilterLocation(_, location)) => {
            location.steps.last().is_some_and(|step| step.axis == Axis::Attribute)
        }
        _ => false,
    }
}

/// A page as paths see it.
pub(crate) struct Tree<'a> {
    html: &'a Html,
    /// The parser moves misplaced nodes, so their ids are not in reading order.
    order: HashMap<NodeId, usize>,
    steps: Cell<usize>,
    /// The texts copied since the last move. Comparing two sets tries each text of one against all of the other's.
    copies: Cell<usize>,
}

struct OverBudget;

impl<'a> Tree<'a> {
    pub fn of(html: &'a Html) -> Self {
        let order = html.tree.root().descendants().enumerate().map(|(at, node)| (node.id(), at)).collect();
        Self { html, order, steps: Cell::new(0), copies: Cell::new(0) }
    }

    fn evaluate(&self, path: &Expr) -> Result<Value<Spot<'_>>, String> {
        let root = Spot { tree: self, node: self.html.tree.root(), attribute: None };
        match catch_unwind(AssertUnwindSafe(|| xpath_eval::evaluate(path, &EvaluationContext::new(root)))) {
            Ok(value) => value.map_err(|error| error.to_string()),
            Err(cause) if cause.is::<OverBudget>() => Err("it takes too much work on this page".to_owned()),
            Err(cause) => resume_unwind(cause),
        }
    }

    fn spend(&self, steps: usize) {
        self.steps.set(self.steps.get() + steps);
        // The evaluator has no other way to be stopped.
        if self.steps.get() > MAX_STEPS {
            resume_unwind(Box::new(OverBudget));
        }
    }
}

/// A node, or one of its attributes.
#[derive(Clone, Copy)]
struct Spot<'a> {
    tree: &'a Tree<'a>,
    node: NodeRef<'a, Node>,
    attribute: Option<usize>,
}

impl PartialEq for Spot<'_> {
    fn eq(&self, other: &Self) -> bool {
        (self.node.id(), self.attribute) == (other.node.id(), other.attribute)
    }
}

impl Eq for Spot<'_> {}

impl<'a> Spot<'a> {
    fn to(self, node: NodeRef<'a, Node>, attribute: Option<usize>) -> Self {
        self.tree.spend(1);
        self.tree.copies.set(0);
        Self { node, attribute, ..self }
    }

    fn name(self) -> Option<&'a str> {
        let tag = self.node.value().as_element()?;
        Some(self.attribute.map_or(tag.name(), |at| &*tag.attrs[at].0.local))
    }

    fn text(self) -> String {
        let text: String = match self.node.value().as_element().zip(self.attribute) {
            Some((tag, at)) => tag.attrs[at].1.to_string(),
            None => {
                let nodes = self.node.descendants().inspect(|_| self.tree.spend(1));
                nodes.filter_map(|node| node.value().as_text()).map(|text| &**text).collect()
            }
        };
        self.tree.spend(1 + text.len() / 16);
        text
    }
}

impl<'a> xpath_eval::Node<'a> for Spot<'a> {
    fn kind(self) -> NodeKind {
        match self.node.value() {
            _ if self.attribute.is_some() => NodeKind::Attribute,
            Node::Element(_) => NodeKind::Element,
            Node::Text(_) => NodeKind::Text,
            _ => NodeKind::Root,
        }
    }

    fn parent(self) -> Option<Self> {
        let parent = if self.attribute.is_some() { Some(self.node) } else { self.node.parent() };
        parent.map(|node| self.to(node, None))
    }

    fn children(self) -> impl Iterator<Item = Self> + 'a {
        let is_seen = move |node: &NodeRef<'a, Node>| {
            self.attribute.is_none() && matches!(node.value(), Node::Element(_) | Node::Text(_))
        };
        self.node.children().filter(is_seen).map(move |node| self.to(node, None))
    }

    fn attributes(self) -> impl Iterator<Item = Self> + 'a {
        let tag = self.node.value().as_element().filter(|_| self.attribute.is_none());
        (0..tag.map_or(0, |tag| tag.attrs.len())).map(move |at| self.to(self.node, Some(at)))
    }

    fn namespaces(self) -> impl Iterator<Item = Self> + 'a {
        std::iter::empty()
    }

    fn expanded_name(self) -> Option<ExpandedName> {
        self.name().map(|name| ExpandedName { namespace_uri: None, local_name: name.to_owned() })
    }

    fn has_expanded_name(self, namespace: Option<&str>, name: &str) -> bool {
        self.tree.spend(1);
        namespace.is_none() && self.name().is_some_and(|own| own.eq_ignore_ascii_case(name))
    }

    fn string_value(self) -> String {
        self.tree.copies.set(self.tree.copies.get() + 1);
        self.text()
    }

    fn with_string_value<R>(self, with: impl FnOnce(&str) -> R) -> R {
        self.tree.spend(self.tree.copies.get());
        with(&self.text())
    }

    fn document_order(self, other: Self) -> Ordering {
        let place = |spot: Self| (spot.tree.order.get(&spot.node.id()).copied(), spot.attribute);
        place(self).cmp(&place(other))
    }

    fn is_id_attribute(self) -> bool {
        self.name() == Some("id")
    }
}

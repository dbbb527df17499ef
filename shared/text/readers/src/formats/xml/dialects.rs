//! The dialects of legal XML that are known.

use lwd_document::Status::{NotYetInForce, Repealed};

use super::dialect::About::{Line, Reference, Repeal, Title};
use super::dialect::Dialect;
use super::dialect::Role::{self, *};

pub(super) const DIALECTS: [Dialect; 7] = [AKOMA_NTOSO, CLML, USLM, CFR, FORMEX, JUSTICE_CANADA, GII_NORM];

/// A consolidation in Formex keeps deleted text, and marks it only with these processing instructions.
pub(super) const INSTRUCTIONS: &[&str] = &["CLG.MDFO", "CLG.MDFC"];

const PLAIN: Dialect = Dialect {
    roots: "",
    roles: &[],
    by_word: &[],
    statuses: &[],
    dates: "",
    id: ("", 0),
    note_references: "",
    about: &[],
};

const fn sign(text: &str) -> Role<'_> {
    Notation(text, "", "")
}

const FRACTION: Role = Notation("(", ")/(", ")");
const POWER: Role = Notation("", "^(", ")");

/// OASIS LegalDocML, with what legislation.gov.uk and Laws.Africa add to it.
const AKOMA_NTOSO: Dialect = Dialect {
    roots: "akomaNtoso",
    roles: &[
        (Section("Section"), "section"),
        (Section("Article"), "article"),
        (Section("Rule"), "rule"),
        (Section("Clause"), "clause"),
        (Section("Regulation"), "hcontainer@name=regulation"),
        (Schedule("Schedule"), "hcontainer@name=schedule hcontainer@name=appendix attachment component>doc"),
        (Schedule("Annex"), "hcontainer@name=annex"),
        (Level, "subsection paragraph subparagraph subclause subrule alinea level proviso transitional hcontainer"),
        (Item, "item point indent"),
        (
            Container,
            "book tome part subpart title subtitle chapter subchapter division subdivision hcontainer@name=crossheading
             hcontainer@name=subheading hcontainer@name=schedules section>article section>*/article section>rule
             subsection>article paragraph>article",
        ),
        (Body, "act bill body"),
        (Number, "num"),
        (Heading, "heading subheading crossHeading"),
        (Paragraph, "p block listIntroduction listWrapUp caption"),
        (Raised, "sup"),
        (FRACTION, "mfrac"),
        (POWER, "msup"),
        (Break, "br eol eop"),
        (Quote, "quotedStructure embeddedStructure"),
        (Uncited, "hcontainer@name=definition"),
        (Table, "table"),
        (Footnote, "authorialNote"),
        (Note, "authorialNote@type=editorial remark@status=editorial"),
        (Endnote, "notes/note"),
        (Contents, "toc"),
        (Hidden, "meta noteRef"),
    ],
    statuses: &[
        (Repealed, "del *@status=removed *@status=temporarilyRemoved *@Status=Repealed *@refersTo=#status-repealed"),
        (NotYetInForce, "*@Status=Prospective *@refersTo=#status-prospective"),
    ],
    dates: "RestrictStartDate period",
    // An `eId` follows the number.
    id: ("wId", 1),
    note_references: "href",
    about: &[
        (Title, "FRBRWork/FRBRalias@name=title", "value"),
        (Title, "shortTitle docTitle proprietary/title", ""),
        (Line("Version of"), "FRBRExpression/FRBRdate", "date"),
        (Line("Generated"), "FRBRManifestation/FRBRdate", "date"),
        (Repeal, "lifecycle/eventRef@type=repeal", "date"),
        (Repeal, "proprietary/title~*(repealed* proprietary/title~*(revoked*", ""),
        (Reference, "restriction otherAnalysis/status", "refersTo"),
    ],
    ..PLAIN
};

/// The United Kingdom's Crown Legislation Markup Language. Its ids are made from the numbers.
const CLML: Dialect = Dialect {
    roots: "Legislation>Metadata/*Metadata Legislation>Primary Legislation>Secondary Legislation>EURetained",
    roles: &[
        (Section("Regulation"), "P1@id=regulation-*"),
        (Section("Article"), "P1@id=article-*"),
        (Section("Rule"), "P1@id=rule-*"),
        (Section("Paragraph"), "P1@id=paragraph-*"),
        (Section("Section"), "P1"),
        (Schedule("Schedule"), "Schedule Appendix"),
        (Level, "P2 P3 P4 P5 P6 P7"),
        (Item, "ListItem Division"),
        (Counted, "OrderedList"),
        (Container, "Group Part Chapter Pblock PsubBlock Schedules EUPart EUTitle EUChapter EUSection EUSubsection"),
        (Wrapper, "P1group P2group P3group"),
        (Body, "Primary Secondary EURetained Body EUBody"),
        (Head, "TitleBlock"),
        (Number, "Pnumber Number"),
        (Heading, "Title Subtitle"),
        (Paragraph, "Text AppendText Reference LongTitle DateText PrimaryPrelims/Number SecondaryPrelims/Number"),
        (Paragraph, "PrimaryPrelims/Title SecondaryPrelims/Title"),
        (Raised, "Superior"),
        (Notation(" ", "/", ""), "Fraction"),
        (FRACTION, "mfrac"),
        (POWER, "msup"),
        (sign("−"), "Character@Name=Minus"),
        (Break, "Character br"),
        (Quote, "BlockAmendment BlockExtract"),
        (Uncited, "UnorderedList@Class=Definition"),
        (Table, "table"),
        (Footnote, "Footnote"),
        (Note, "ExplanatoryNotes EarlierOrders MarginNotes"),
        (Endnote, "Commentary"),
        (Contents, "Contents>*/ContentsTitle"),
        (Uncited, "Versions"),
        (Hidden, "Metadata Commentaries"),
    ],
    statuses: &[
        (Repealed, "Repeal *@Status=Repealed *@Status=Dead *@Status=Discarded"),
        (NotYetInForce, "*@Status=Prospective"),
    ],
    dates: "RestrictStartDate",
    note_references: "Ref CommentaryRef",
    about: &[
        (Title, "Metadata/title", ""),
        (Line("Valid from"), "Metadata/valid", ""),
        (Line("Modified"), "Metadata/modified", ""),
        (Line("Not yet applied"), "UnappliedEffect", "AffectingURI"),
        (Repeal, "Metadata/title~*(repealed* Metadata/title~*(revoked*", ""),
    ],
    ..PLAIN
};

/// United States Legislative Markup, versions 1 and 2.
const USLM: Dialect = Dialect {
    roots: "uscDoc lawDoc pLaw statuteCompilation cfrDoc bill>main resolution>main statute>main amendment>amendMain
            section@identifier=/us/*",
    roles: &[
        (Section("§"), "section"),
        (Section("Rule"), "courtRule"),
        (Schedule("Appendix"), "appendix schedule"),
        (Level, "subsection paragraph subparagraph clause subclause item subitem subsubitem level"),
        (Item, "listItem"),
        (
            Container,
            "title subtitle chapter subchapter part subpart division subdivision article subarticle preliminary
             compiledAct courtRules reorganizationPlans reorganizationPlan appropriations uscDoc/appendix",
        ),
        (Body, "main"),
        (Number, "num"),
        (Heading, "heading subheading crossHeading"),
        (Paragraph, "p content chapeau continuation text docTitle officialTitle enactingFormula recital listContent"),
        (Raised, "sup"),
        (Break, "br"),
        (Quote, "quotedContent"),
        // The editors of the Code give their notes a topic. A note in a regulation is its author's.
        (Uncited, "statutoryNote effectiveDateNote note note@topic=miscellaneous"),
        (Table, "table layout"),
        (Footnote, "footnote note@type=footnote"),
        (Note, "note@topic=* sourceCredit editorialNote changeNote sidenote legislativeHistory authority source"),
        (Contents, "toc index popularNameIndex subjectIndex"),
        (Hidden, "meta page line ear endMarker ref@class=footnoteRef cfrDoc/preface backMatter"),
        (Hidden, "centerRunningHead leftRunningHead rightRunningHead"),
    ],
    statuses: &[
        (
            Repealed,
            "del deletedText *@status=repealed *@status=expired *@status=terminated *@status=omitted
             *@status=cancelled *@status=withdrawn *@status=suspended *@status=hadItsEffect *@status=notAdopted
             *@status=renumbered *@status=redesignated *@status=transferred *@status=reserved *@status=vacant",
        ),
        (NotYetInForce, "*@status=pending *@status=proposed *@inEffect=false"),
    ],
    dates: "startPeriod",
    // The schema asks for a GUID. What is shorter counts elements, and moves when one is put in.
    id: ("id", 32),
    about: &[
        (Title, "meta/title", ""),
        (Line("Release point"), "meta/docPublicationName meta/docReleasePoint", ""),
        (Line("Current through"), "meta/currentThroughPublicLaw", ""),
        (Line("Generated"), "meta/created meta/processedDate", ""),
    ],
    ..PLAIN
};

/// The Code of Federal Regulations: the eCFR's `DIV1` to `DIV9`, and the annual edition. Its guide says that
/// `NODE` can change at any time.
const CFR: Dialect = Dialect {
    roots: "DLPSTEXTCLASS ECFR CFRDOC CFRGRANULE DIV1 DIV2 DIV3 DIV4 DIV5 DIV6 DIV7 DIV8 DIV9 *>DIV5 *>SECTION/SECTNO
            SECTION>SECTNO",
    roles: &[
        (Section("§"), "DIV8 SECTION"),
        (Schedule("Appendix"), "DIV9 APPENDIX"),
        (Container, "DIV1 DIV2 DIV3 DIV4 DIV5 DIV6 DIV7 SUBTITLE CHAPTER SUBCHAP PART SUBPART SUBJGRP"),
        (Number, "SECTNO"),
        (Heading, "HEAD SUBJECT RESERVED HD HD1 HD2 HD3 HD4 HD5 HD6 HED1"),
        (Paragraph, "P FP PSPACE P-1 P-2 P-3 P1 P2 FP-1 FP-2 FP1-2 FP2 FP2-2 FP-DASH LI"),
        (Paragraph, "FP2-3 FRP FRP0 P-DASH FL-2 TCAP BCAP"),
        (Italic, "P/I P/E@T=03"),
        (Raised, "SU sup E@T=51"),
        (Notation(" ", "", ""), "FR"),
        (Break, "br BR"),
        (Quote, "REVTXT SUPERSED"),
        (Uncited, "EFFDNOT EFFDNOTP"),
        (Table, "GPOTABLE TABLE table"),
        (Footnote, "FTNT EFTNT"),
        (Note, "CITA AUTH SECAUTH PARAUTH APPRO SOURCE EDNOTE"),
        (Contents, "CFRTOC CONTENTS TOC SUBCHIND"),
        (Hidden, "HEADER FDSYS FMTR BMTR AMDDATE VOLUME EAR PRTPAGE LRH RRH"),
    ],
    about: &[
        (Title, "TITLESTMT/TITLE FDSYS/HEADING", ""),
        (Line("Current to"), "AMDDATE FDSYS/DATE", ""),
        (Line("Current to"), "VOLUME", "AMDDATE"),
    ],
    ..PLAIN
};

/// The Official Journal of the European Union, and its consolidations. An `IDENTIFIER` is made from the numbers.
const FORMEX: Dialect = Dialect {
    roots: "CONS.ACT CONS.DOC *>BIB.INSTANCE *>ENACTING.TERMS ANNEX>TITLE/TI",
    roles: &[
        (Section("Article"), "ARTICLE"),
        (Schedule("Annex"), "ANNEX CONS.ANNEX"),
        (Level, "PARAG"),
        (Item, "NP DLIST.ITEM>PREFIX"),
        (Container, "DIVISION SUBDIV GR.SEQ"),
        (Head, "TITLE"),
        (Number, "TI.ART NO.PARAG NO.P NO.GR.SEQ PREFIX"),
        (Heading, "STI.ART TI STI"),
        (Paragraph, "P ALINEA TXT VISA DLIST.ITEM ACT/TITLE CONS.DOC/TITLE"),
        (Inline, "DEFINITION"),
        (Notation("", "", " "), "TERM"),
        (Raised, "HT@TYPE=SUP"),
        (Notation("|", "", "|"), "EXPR@TYPE=BAR"),
        (Notation("(", "", ")"), "EXPR"),
        (Notation("^(", "", ")"), "EXPONENT IND@LOC=SUP"),
        (FRACTION, "FRACTION"),
        (sign("√"), "ROOT"),
        (sign(" / "), "OVER OP.MATH@TYPE=DIV"),
        (sign(" × "), "OP.MATH@TYPE=MULT OP.MATH@TYPE=CARTPROD"),
        (sign(" + "), "OP.MATH@TYPE=PLUS"),
        (sign(" − "), "OP.MATH@TYPE=MINUS"),
        (sign(" ± "), "OP.MATH@TYPE=PLUSMINUS"),
        (sign(" = "), "OP.CMP@TYPE=EQ"),
        (sign(" ≠ "), "OP.CMP@TYPE=NE"),
        (sign(" ≈ "), "OP.CMP@TYPE=AP"),
        (sign(" ≡ "), "OP.CMP@TYPE=EQV"),
        (sign(" < "), "OP.CMP@TYPE=LT"),
        (sign(" ≤ "), "OP.CMP@TYPE=LE"),
        (sign(" > "), "OP.CMP@TYPE=GT"),
        (sign(" ≥ "), "OP.CMP@TYPE=GE"),
        (Break, "BR"),
        (Sign("CODE"), "QUOT.START QUOT.END"),
        (RepealMark, "CLG.MDFO@ACTION=DELETED"),
        (Quote, "QUOT.S"),
        (Table, "TBL"),
        (Footnote, "NOTE"),
        (Contents, "TOC"),
        (Hidden, "BIB.INSTANCE INFO.CONSLEG INFO.PROD FAM.COMP CLG.MDFO CLG.MDFC"),
    ],
    statuses: &[(Repealed, "HT@TYPE=STROKE")],
    about: &[
        (Title, "ACT/TITLE CONS.DOC/TITLE", ""),
        (Line("Applies from"), "INFO.CONSLEG", "START.DATE"),
        (Line("Consolidated"), "INFO.CONSLEG", "CONSLEG.DATE"),
        (Line("Amended by"), "MOD.ACT/BIB.DATA", ""),
        (Repeal, "INFO.CONSLEG@END=REPEALED", "END.DATE"),
    ],
    ..PLAIN
};

/// The consolidated acts and regulations of Canada.
const JUSTICE_CANADA: Dialect = Dialect {
    roots: "Statute>Identification Regulation>Identification Statute>Body/Section/Label Regulation>Body/Section/Label",
    roles: &[
        (Section("Section"), "Section"),
        (Note, "Schedule@id=RelatedProvs HistoricalNote"),
        (Schedule("Schedule"), "Schedule"),
        (Level, "Subsection Paragraph Subparagraph Clause Subclause Subsubclause Provision"),
        (Listed, "Item"),
        (Container, "Heading GroupHeading"),
        (Body, "Body"),
        (Head, "ScheduleFormHeading"),
        (Number, "Label"),
        (Heading, "MarginalNote TitleText"),
        (Paragraph, "Text LongTitle ShortTitle EnablingAuthority OriginatingRef Note ReaderNote"),
        (Raised, "Sup"),
        (Notation(" ", "/", ""), "Fraction"),
        (Break, "LineBreak Leader"),
        (Quote, "AmendedText ReadAsText"),
        (Uncited, "Definition RelatedOrNotInForce"),
        (Table, "table"),
        (Footnote, "Footnote"),
        (Contents, "TableOfProvisions"),
        (Hidden, "Identification/* RecentAmendments FootnoteRef"),
    ],
    statuses: &[
        (Repealed, "Statute>Repealed Regulation>Repealed Section>Text/Repealed"),
        (NotYetInForce, "*@in-force=no Schedule@id=NifProvs"),
    ],
    dates: "lastAmendedDate inforce-start-date",
    // `lims:id` is that of one wording.
    id: ("fid", 1),
    about: &[
        (Title, "Identification/ShortTitle Identification/LongTitle", ""),
        (Line("Number"), "Identification/InstrumentNumber Chapter/ConsolidatedNumber", ""),
        (Line("Current to"), "Statute Regulation", "current-date"),
        (Line("Last amended"), "Statute Regulation", "lastAmendedDate"),
        (Line("Amended by"), "RecentAmendments/Amendment", ""),
    ],
    ..PLAIN
};

/// Gesetze im Internet. Its paragraphs are flat, and are divided by their numbers as those of any text are.
/// A `doknr` changes with each amendment.
const GII_NORM: Dialect = Dialect {
    roots: "dokumente>norm",
    roles: &[
        (Section("§"), "norm"),
        (Container, "gliederungseinheit"),
        (Head, "metadaten"),
        (Number, "enbez gliederungsbez DT"),
        (Heading, "titel gliederungstitel Title Subtitle"),
        (Rank, "gliederungskennzahl"),
        // Of the lines on the act's state, the one that announces its repeal is news.
        (Paragraph, "P LA langue standangabe~Aufh* standkommentar"),
        (Raised, "SUP"),
        (Break, "BR"),
        (Uncited, "DL Revision"),
        (Table, "table"),
        (Footnote, "Footnote"),
        (Note, "fussnoten"),
        (Contents, "TOC"),
        (Hidden, "jurabk amtabk kurzue ausfertigung-datum fundstelle standangabe standtyp"),
    ],
    by_word: &[(Schedule(""), "Anlage Anhang"), (Contents, "Inhalt")],
    about: &[
        (Title, "kurzue langue", ""),
        (Line("Made"), "ausfertigung-datum", ""),
        (Line("Generated"), "dokumente", "builddate"),
        (Line("State"), "standkommentar", ""),
    ],
    ..PLAIN
};

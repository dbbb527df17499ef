//! The words that values are made of, in lower case and without accents.

use std::sync::LazyLock;

use foldhash::HashMap;

use super::DurationUnit;

/// Everything that one word can mean: "sept" is both a month and a number.
#[derive(Default)]
pub(super) struct Meaning {
    pub month: Option<i8>,
    /// The month is a short form or an everyday word, so it needs more proof.
    pub weak_month: bool,
    pub unit: Option<DurationUnit>,
    pub currency: Option<&'static str>,
    /// "Canadian" in "Canadian dollars".
    pub nation: Option<&'static str>,
    pub number: Option<u32>,
    /// The power of ten of "million" and the like.
    pub scale: Option<u8>,
    pub role: Option<Role>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// "working" in "working days".
    Working,
    /// "calendar" in "calendar days".
    Plain,
    Percent,
    /// Introduces a number that is a name: "section 4".
    Reference,
    /// May be glued to a number: "10kg".
    Measure,
    /// The ending of "1st" and "1er".
    Ordinal,
}

/// Full names, then a bar, then short or doubtful ones.
const MONTHS: [&str; 12] = [
    "january janvier januar janner enero gennaio janeiro januari stycznia ianuarie | jan janv ene gen",
    "february fevrier februar febrero febbraio fevereiro februari lutego februarie | feb febr fev fevr",
    "march mars marz maerz marzo marco maart marts marca martie | mar mrz mrt",
    "april avril abril aprile kwietnia aprilie | apr avr abr",
    "mai mayo maggio maio mei maj maja | may mag",
    "june juin juni junio giugno junho czerwca iunie | jun giu",
    "july juillet juli julio luglio julho lipca iulie | jul juil lug",
    "august aout agosto augustus augusti sierpnia | aug ago",
    "september septembre septiembre setiembre settembre setembro wrzesnia septembrie | sep sept",
    "october octobre oktober octubre ottobre outubro pazdziernika octombrie | oct okt ott",
    "november novembre noviembre novembro listopada noiembrie | nov",
    "december decembre dezember diciembre dicembre dezembro grudnia decembrie | dec dez dic",
];

const UNITS: [(DurationUnit, &str); 7] = [
    (DurationUnit::Minute, "minute minutes minuten minuto minutos minuti mins 分钟"),
    (DurationUnit::Hour, "hour hours hrs heure heures stunde stunden hora horas ore uur uren godzin 小时 時間"),
    (
        DurationUnit::Day,
        "day days jour jours tag tage tagen tages kalendertag kalendertage kalendertagen dia dias giorno giorni dag \
         dagen dagar dage dni zile 天 日 日間",
    ),
    (
        DurationUnit::WorkingDay,
        "workday workdays werktag werktage werktagen arbeitstag arbeitstage arbeitstagen werkdag werkdagen 个工作日 営業日",
    ),
    (
        DurationUnit::Week,
        "week weeks semaine semaines woche wochen semana semanas settimana settimane weken veckor uger tygodni 周 週間",
    ),
    (
        DurationUnit::Month,
        "month months mois monat monate monaten monats mes meses mese mesi maand maanden manader miesiecy miesiace \
         个月 か月 ヶ月",
    ),
    (DurationUnit::Year, "year years an ans annee annees jahr jahre jahren jahres ano anos anno anni jaar lat 年 年間"),
];

const CURRENCIES: [(&str, &str); 24] = [
    ("EUR", "€ euro euros eur"),
    ("GBP", "£ pound pounds sterling pfund gbp"),
    ("$", "$ dollar dollars dolar dolares dollari"),
    ("USD", "usd 美元"),
    ("CHF", "chf franken"),
    ("¥", "¥ ￥"),
    ("JPY", "yen 円"),
    ("CNY", "yuan renminbi rmb 元"),
    ("INR", "₹"),
    ("rupee", "rupee rupees rs"),
    ("NGN", "₦ naira"),
    ("THB", "฿ baht"),
    ("KRW", "₩"),
    ("RUB", "₽ rouble roubles ruble rubles"),
    ("TRY", "₺ lira"),
    ("ILS", "₪ shekel shekels"),
    ("UAH", "₴ hryvnia"),
    ("PLN", "zł złotych zloty"),
    ("CZK", "kc"),
    ("HUF", "forint"),
    ("kr", "kr kronor kroner"),
    ("peso", "peso pesos"),
    ("franc", "franc francs"),
    ("dirham", "dirham dirhams"),
];

/// Codes count only in capitals: several are words too.
const CODES: &str = "AED ARS AUD BDT BGN BHD BRL CAD CHF CLP CNY COP CZK DKK DZD EGP EUR GBP GHS HKD HUF IDR ILS INR \
    ISK JOD JPY KES KRW KWD LKR MAD MXN MYR NGN NOK NPR NZD OMR PEN PHP PKR PLN QAR RON RSD RUB SAR SEK SGD THB TND \
    TRY TWD TZS UAH UGX USD VND XAF XOF ZAR";

const NATIONS: [(&str, &str); 17] = [
    ("USD", "us american americains estadounidenses"),
    ("CAD", "canadian canadiens ca cdn c"),
    ("AUD", "australian au a"),
    ("NZD", "nz"),
    ("SGD", "singapore s"),
    ("HKD", "hk"),
    ("BRL", "r"),
    ("MXN", "mexican mexicanos mx"),
    ("GBP", "british"),
    ("EGP", "egyptian"),
    ("CHF", "swiss suisses schweizer"),
    ("THB", "thai"),
    ("TRY", "turkish"),
    ("INR", "indian"),
    ("JPY", "japanese"),
    ("CNY", "chinese"),
    ("AED", "uae"),
];

const NUMBERS: [(u32, &str); 29] = [
    (1, "one un une ein eine einem einen einer eines uno una um uma een"),
    (2, "two deux zwei dos due dois duas twee"),
    (3, "three trois drei tres tre drie"),
    (4, "four quatre vier cuatro quattro quatro"),
    (5, "five cinq funf cinco cinque vijf"),
    (6, "six sechs seis sei zes"),
    (7, "seven sept sieben siete sette sete zeven"),
    (8, "eight huit acht ocho otto oito"),
    (9, "nine neuf neun nueve nove negen"),
    (10, "ten dix zehn diez dieci tien"),
    (11, "eleven onze elf undici"),
    (12, "twelve douze zwolf doce dodici doze twaalf"),
    (13, "thirteen treize dreizehn trece"),
    (14, "fourteen quatorze vierzehn catorce veertien"),
    (15, "fifteen quinze funfzehn quince quindici"),
    (16, "sixteen seize sechzehn dieciseis"),
    (17, "seventeen siebzehn diecisiete"),
    (18, "eighteen achtzehn dieciocho diciotto"),
    (19, "nineteen neunzehn diecinueve"),
    (20, "twenty vingt vingts zwanzig veinte venti vinte"),
    (24, "vierundzwanzig veinticuatro"),
    (30, "thirty trente dreißig dreissig treinta trenta trinta dertig"),
    (40, "forty quarante vierzig cuarenta"),
    (50, "fifty cinquante funfzig cincuenta"),
    (60, "sixty soixante sechzig sesenta sessanta"),
    (70, "seventy siebzig setenta"),
    (80, "eighty achtzig ochenta"),
    (90, "ninety neunzig noventa novanta"),
    (100, "hundred hundert cien ciento"),
];

const SCALES: [(u8, &str); 6] = [
    (3, "thousand mille tausend mil 千"),
    (4, "万"),
    (6, "million millions millionen mio millon millones milione milioni milhao milhoes miljoen mln 百万"),
    (8, "亿 億"),
    (9, "billion bn milliard milliards milliarde milliarden mrd miliardo miliardi miljard"),
    (12, "trillion"),
];

const ROLES: [(Role, &str); 6] = [
    (
        Role::Working,
        "working business ouvrable ouvrables ouvre ouvres habil habiles laborables lavorativi uteis roboczych",
    ),
    (Role::Plain, "calendar consecutive clear full calendaires naturales"),
    (Role::Percent, "% ％ percent prozent procent pourcent"),
    (
        Role::Reference,
        "§ # № section sections sec article articles art artikel articulo articolo paragraph paragraphs para \
         paragraphe absatz abs clause clauses chapter chapitre kapitel capitulo part annex annexe anlage anexo \
         schedule appendix exhibit rule regulation form page pages seite pagina version nr table figure step box \
         line item tel phone telephone fax cfr 第",
    ),
    (Role::Measure, "kg g mg km cm mm ml cl ha kw kwh mb gb cc"),
    (Role::Ordinal, "st nd rd th er º o"),
];

static WORDS: LazyLock<HashMap<&'static str, Meaning>> = LazyLock::new(|| {
    let mut words: HashMap<&str, Meaning> = HashMap::default();
    let mut each = |list: &'static str, set: &dyn Fn(&mut Meaning)| {
        list.split_whitespace().for_each(|word| set(words.entry(word).or_default()));
    };
    for (month, names) in (1..).zip(MONTHS) {
        for (list, weak) in names.split('|').zip([false, true]) {
            each(list, &|m| (m.month, m.weak_month) = (Some(month), weak));
        }
    }
    UNITS.iter().for_each(|(unit, list)| each(list, &|m| m.unit = Some(*unit)));
    CURRENCIES.iter().for_each(|(code, list)| each(list, &|m| m.currency = Some(code)));
    NATIONS.iter().for_each(|(code, list)| each(list, &|m| m.nation = Some(code)));
    NUMBERS.iter().for_each(|(number, list)| each(list, &|m| m.number = Some(*number)));
    SCALES.iter().for_each(|(scale, list)| each(list, &|m| m.scale = Some(*scale)));
    ROLES.iter().for_each(|(role, list)| each(list, &|m| m.role = Some(*role)));
    words
});

pub(super) fn meaning(folded: &str) -> Option<&'static Meaning> {
    WORDS.get(folded)
}

pub(super) fn currency_code(word: &str) -> Option<&'static str> {
    super::is_code(word).then(|| CODES.split_whitespace().find(|code| *code == word)).flatten()
}

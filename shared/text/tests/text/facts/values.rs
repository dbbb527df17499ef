use lwd_document::{DurationUnit, Value, ValueKind, values_in};

fn value(text: &str) -> Value {
    Value::parse(text, None)
}

fn found(text: &str) -> Vec<&str> {
    values_in(text).into_iter().map(|(span, _)| &text[span]).collect()
}

#[track_caller]
fn assert_all(spellings: &str, expected: Value) {
    for spelling in spellings.split('|') {
        assert_eq!(value(spelling), expected, "{spelling}");
    }
}

#[test]
fn amounts_are_read_in_european_spellings() {
    let money = |amount, currency: &str| Value::Money { amount, currency: currency.into() };
    assert_all("€1,200.50|1.200,50 €|1 200,50 euros|1\u{202f}200,5 EUR|EUR 1'200.50|1200.50€", money(1200.5, "EUR"));
    assert_all("1.200 Euro|1,200 EUR|1.200,- €|€1.2k", money(1200.0, "EUR"));
    assert_all("€1.1m|1,1 Mio. Euro|1,1 million d'euros|1,1 millones de euros", money(1_100_000.0, "EUR"));
    assert_all("US$25|25 US dollars|$25 USD|25 U.S. dollars|twenty-five US-Dollar", money(25.0, "USD"));
    assert_all("C$5|5 dollars canadiens|CAD 5", money(5.0, "CAD"));
    assert_all("-£3|£-3|−3 pounds", money(-3.0, "GBP"));
    assert_all("₹1,20,000", money(120_000.0, "INR"));
    assert_all("３万円|30,000円", money(30_000.0, "JPY"));
}

#[test]
fn rates_numbers_and_periods_are_read() {
    assert_all("4.125%|4,125 %|4.125 per cent|4,125 Prozent|4,125 por ciento", Value::Percentage { value: 4.125 });
    assert_all("150,037|150 037|150037.0|1.50037E+05", Value::Number { value: 150_037.0 });
    let period = |length, unit| Value::Duration { length, unit };
    assert_all(
        "30 days|30-day|thirty (30) days|trente jours|30 Kalendertagen|treinta días",
        period(30.0, DurationUnit::Day),
    );
    assert_all(
        "10 business days|ten working days|10 jours ouvrables|zehn Werktage|10 días hábiles",
        period(10.0, DurationUnit::WorkingDay),
    );
    assert_all("one hundred and eighty days|180 giorni", period(180.0, DurationUnit::Day));
    assert_all("quatre-vingt-dix jours", period(90.0, DurationUnit::Day));
    assert_all("un an|one year|einem Jahr|1 año", period(1.0, DurationUnit::Year));
}

#[test]
fn dates_are_read_and_a_doubtful_one_has_both_readings() {
    let date = |date: &str| Value::Date { date: date.into(), alternative: None };
    let spellings = "2026-08-01|1.8.2026|1st August 2026|Aug. 1, 2026|1er août 2026|1. August 2026|1 de agosto de 2026|\
                     01AUG26|1-Aug-2026|1st day of August, 2026|2026年8月1日";
    assert_all(spellings, date("2026-08-01"));
    assert_all("31/01/2026|1/31/2026|31.01.26", date("2026-01-31"));
    assert_all("May 2026|mai 2026", date("2026-05"));
    assert_all("31 January|January 31st", date("--01-31"));
    assert_all("01/02/2026", Value::Date { date: "2026-02-01".into(), alternative: Some("2026-01-02".into()) });
    assert_eq!(value("31.02.2026").kind(), ValueKind::Text);
}

#[test]
fn names_and_references_are_not_values() {
    assert_eq!(
        found("Section 1.10 and Art. 5 of Form I-130 (v2.1.3), F1, 2nd floor, at 11:59, ref 007, one may try"),
        [""; 0]
    );
    assert_eq!(found("clause 5 may apply; 12345678901234567890"), [""; 0]);
    assert_eq!(found("$5 $6, 284 163 and 5-10 days"), ["$5", "$6", "284", "163", "5", "10 days"]);
    assert_eq!(found("手数料は３，または６０円です"), ["３", "６０円"]);
}

#[test]
fn values_compare_by_meaning() {
    for (a, b) in
        [("1200", "1,200.00"), ("$50", "50 USD"), ("1 year", "12 months"), ("Oui", "yes"), ("“A b”.", "\"a  b\"")]
    {
        assert!(value(a).same_as(&value(b)), "{a} {b}");
    }
    let different = [
        ("60 EUR", "60 USD"),
        ("60 EUR", "60.01 EUR"),
        ("5 days", "5 working days"),
        ("30 days", "1 month"),
        ("5%", "5"),
        ("01/02/2026", "02/01/2026"),
        ("must pay", "must not pay"),
        ("rooms 1 2", "rooms 12"),
    ];
    for (a, b) in different {
        assert!(!value(a).same_as(&value(b)), "{a} {b}");
    }
}

#[test]
fn a_wanted_kind_is_taken_from_the_words_around_it_only_if_it_is_clear() {
    assert_eq!(Value::parse("at least 6 months", Some(ValueKind::Duration)), value("6 months"));
    assert_eq!(Value::parse("Yes, for adults", Some(ValueKind::YesNo)), Value::YesNo { value: true });
    assert_eq!(Value::parse("60", Some(ValueKind::Money)).number(), Some(60.0));
    assert_eq!(Value::parse("60 EUR or 80 EUR", Some(ValueKind::Money)).kind(), ValueKind::Text);
    assert_eq!(value("at least 6 months").kind(), ValueKind::Text);
}

#[test]
fn a_figure_must_be_borne_out_by_its_quote() {
    let borne_out = [
        ("1200 EUR", "costs €1,200.00"),
        ("60 EUR", "Visa | 60"),
        ("3", "three copies"),
        ("1200", "1.200 Plätze"),
        ("2026-01-02", "on 01/02/2026"),
    ];
    for (stated, quote) in borne_out {
        assert!(value(stated).borne_out_by(quote), "{stated} {quote}");
    }
    for (stated, quote) in
        [("60 EUR", "160 EUR"), ("60 EUR", "60 USD"), ("60 EUR", "60 days"), ("2026-05-01", "May 2026"), ("5%", "5.5%")]
    {
        assert!(!value(stated).borne_out_by(quote), "{stated} {quote}");
    }
}

#[test]
fn the_stored_form_is_tagged_by_type() {
    let stored = serde_json::json!({"type": "duration", "length": 5.0, "unit": "working_day"});
    assert_eq!(serde_json::to_value(value("5 business days")).unwrap(), stored);
}

use super::*;
use crate::{
    random::Random,
    recording::read::tests::{
        hostile::spoil,
        workbooks::{text_row, workbook_parts},
        zipped,
    },
};

const PLAIN: &str = "path,subject,role,rate,date\na 1.npy,Zoë Šik,enrol,277.5,2016-02-26\nb.hea,,probe,,\n";

fn rows(file: impl AsRef<[u8]>) -> Vec<ProtocolRow> {
    parse(file.as_ref()).unwrap().rows
}

fn cause(rows: &str) -> String {
    parse(format!("path,subject,role,rate,date\n{rows}").as_bytes()).unwrap_err().to_string()
}

fn with_dates(dates: &[&str]) -> Result<Parsed> {
    let rows: String = dates.iter().map(|date| format!("a;x;enrol;{date}\n")).collect();
    parse(format!("path;subject;role;date\n{rows}").as_bytes())
}

/// One protocol, as people and spreadsheets save it.
pub fn forms() -> Vec<Vec<u8>> {
    let texts = [
        PLAIN.to_owned(),
        PLAIN.replace(',', ", ").replace("Zoë Šik", "\"Zoë Šik\""),
        PLAIN.replace(',', "\u{a0};").replace("277.5", "277,5 Hz").replace("2016-02-26", "26.02.2016 00:00"),
        PLAIN.replace(',', "\t").replace('\n', "\r").replace("enrol", "Enroll").replace("rate", "Rate (Hz)"),
        format!("\u{feff}sep=,\nStudy 3,,,,\n\n{PLAIN},,,,\n# the end\npath,subject,role\n").replace('\n', "\r\n"),
        "Date|Role|note|path|subject|rate\nFeb 26, 2016|enrolment|a, b|a 1.npy|Zoë Šik|2.775E+02\nNA|probe||b.hea\n"
            .into(),
    ];
    let utf16 = format!("\u{feff}{PLAIN}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let western = PLAIN.chars().map(|letter| if letter == 'Š' { 0x8a } else { letter as u8 }).collect();
    let sheet: String = PLAIN.lines().map(|line| text_row(&line.split(',').collect::<Vec<_>>())).collect();
    let dated = sheet.replace("t=\"inlineStr\"><is><t>2016-02-26</t></is>", "s=\"1\"><v>42426</v>");
    let workbook = zipped(&workbook_parts(&[("About", text_row(&["Study 3"])), ("Protocol", dated)]));
    texts.into_iter().map(String::into_bytes).chain([utf16, western, workbook]).collect()
}

#[test]
fn every_form_gives_the_same_rows() {
    let date = NaiveDate::from_ymd_opt(2016, 2, 26);
    let expected = [
        ProtocolRow {
            path: "a 1.npy".into(),
            subject: "Zoë Šik".into(),
            role: Role::Enrol,
            rate_hz: Some(277.5),
            date,
        },
        ProtocolRow { path: "b.hea".into(), subject: String::new(), role: Role::Probe, rate_hz: None, date: None },
    ];
    for (number, form) in forms().iter().enumerate() {
        assert_eq!(rows(form), expected, "form {number}");
        assert!(is_protocol(form), "form {number}");
    }
    assert!(!is_protocol(b"subject,ecg\n0,512\n"));
    assert_eq!(rows("path,subject,role\n\"a,1\", \"Doe, J\", enrol")[0].subject, "Doe, J");
}

#[test]
fn a_guessed_code_page_is_named() {
    let Parsed { rows, assumptions } = parse(b"path;subject;role\na;\xcd\xb3\xed\xe0 \xaf\xe6\xe0\xea;enrol").unwrap();
    assert_eq!(rows[0].subject, "Ніна Їжак");
    assert!(assumptions[0].contains("Windows-1251"));
    assert!(parse(PLAIN.as_bytes()).unwrap().assumptions.is_empty());
}

#[cfg(not(target_arch = "wasm32"))]
#[test]
fn names_in_east_asian_code_pages_are_read() {
    let columns = [
        (encoding_rs::GBK, ["张伟", "王芳", "李娜"]),
        (encoding_rs::SHIFT_JIS, ["佐藤 さくら", "鈴木 一郎", "タナカ"]),
        (encoding_rs::EUC_KR, ["김민준", "이서연", "박지훈"]),
    ];
    for (code_page, names) in columns {
        let text =
            names.iter().fold("path,subject,role\n".to_owned(), |text, name| text + &format!("a,{name},enrol\n"));
        let Parsed { rows, .. } = parse(&code_page.encode(&text).0).unwrap();
        assert_eq!(rows.iter().map(|row| &row.subject).collect::<Vec<_>>(), names);
    }
}

#[test]
fn a_footer_and_names_that_look_alike_are_pointed_out() {
    let Parsed { rows, assumptions } =
        parse("path,subject,role,rate\n,,,Hz\na,Ann\u{a0}Lee,enrol\nb,ann lee,enrol\nTotal,,,554".as_bytes()).unwrap();
    assert_eq!((rows.len(), rows[0].subject.as_str()), (2, "Ann Lee"));
    assert!(assumptions[0].contains("\"Total\"") && assumptions[1].ends_with("two people"), "{assumptions:?}");
}

#[test]
fn dates_are_judged_over_the_whole_column() {
    let columns = [
        ["03/04/2016", "26/02/2016"],
        ["4/3/16 9:10 AM", "2/26/16"],
        ["3-4-2016", "26-2-2016"],
        ["2016/04/03", "20160226"],
        ["3-Apr-16", "Friday, February 26th, 2016"],
        ["3 квітня 2016", "mardi 26 févr. 2016"],
        ["42463", "42426.5"],
        ["2016年4月3日", "2016-02-26T23:10:00+01:00"],
    ];
    for column in columns {
        let days: Vec<_> = with_dates(&column).unwrap().rows.iter().map(|row| row.date.unwrap().to_string()).collect();
        assert_eq!(days, ["2016-04-03", "2016-02-26"], "{column:?}");
    }
}

#[test]
fn where_day_and_month_could_be_either_it_is_said() {
    let refusal = |dates| with_dates(dates).unwrap_err().to_string();
    assert!(
        refusal(&["02/02/2016", "03/04/2016"]).starts_with("line 3: the date is \"03/04/2016\", whose day and month")
    );
    assert!(refusal(&["26/02/2016", "02/26/2016"]).contains("another order"));
    assert!(refusal(&["26-02-16"]).contains("the month and the year"));
    let Parsed { rows, assumptions } = with_dates(&["03.04.2016"]).unwrap();
    assert!(rows[0].date == NaiveDate::from_ymd_opt(2016, 4, 3) && assumptions[0].contains("day was taken as first"));
}

#[test]
fn each_refusal_names_its_cause() {
    assert!(cause("a,x,enrol\n\nb,x,train").starts_with("line 4: the role is \"train\""));
    assert!(cause("a,,enrol").contains("no subject"));
    assert!(cause(",x,enrol").contains("path is empty"));
    assert!(cause("a,x,enrol,fast").contains("rate is \"fast\""));
    assert!(cause("a,x,enrol,277,2016-02-30").contains("date is"));
    assert!(cause("a,x,probe").contains("enrols nobody"));
    assert!(cause("a,\"x,enrol\nb,y,probe").contains("quote"));
    assert!(parse(b"").unwrap_err().cause().contains("no column \"path\""));
    assert!(parse(b"path;role").unwrap_err().cause().contains("no column \"subject\""));
    assert!(parse(&[1; 99]).unwrap_err().cause().contains("neither text"));
}

#[test]
fn spoilt_protocols_are_read_or_refused() {
    let mut random = Random::new(0);
    let read = forms().into_iter().cycle().take(900).filter_map(|mut form| {
        spoil(&mut form, &mut random);
        parse(&form).ok()
    });
    assert!((1..900).contains(&read.count()));
}

//! Telling GBK, Shift-JIS and the Korean code page from each other, and from those with a byte a letter.

use crate::code_page;

/// Syllables that make up most Korean names and words. Chinese text read as Korean has few of them.
const COMMON_HANGUL: &str = "김이박최정강조윤장임한오서신권황안송류전홍고문양손배백허유남심노하곽성차주우구민진나지엄채원천방공현함변\
                             여추도소석선설마길연위표명기반왕금옥인맹제모수영준희은경미재호동혜승상태숙철훈아예용광종순자환빈린시\
                             가다대사스리의는를에로보부분간화일실험측록등데터";
/// The bytes that are judged, from the first that is not ASCII.
const JUDGED: usize = 1 << 16;

/// The text and its code page's name, if the bytes are clearly of one of the three.
pub fn decode(bytes: &[u8]) -> Option<(String, &'static str)> {
    let mut rest = &bytes[bytes.iter().position(|byte| !byte.is_ascii())?..];
    rest = &rest[..rest.len().min(JUDGED)];
    // Each pair of bytes, and whether another follows at once. An accented letter stands alone among ASCII ones.
    let mut pairs = Vec::new();
    while let [lead, trail, after @ ..] = rest {
        pairs.extend((!lead.is_ascii()).then(|| (*lead, *trail, after.first().is_some_and(|next| !next.is_ascii()))));
        rest = if lead.is_ascii() { &rest[1..] } else { after };
    }
    let most =
        |is: &dyn Fn(u8, u8) -> bool| pairs.iter().filter(|pair| is(pair.0, pair.1)).count() * 4 >= pairs.len() * 3;
    (pairs.iter().filter(|pair| pair.2).count() * 4 >= pairs.len().max(2)).then_some(())?;
    let read = |label, name| Some((code_page::decode(label, bytes)?, name));
    // Where each has its kana and its everyday characters.
    if most(&|lead, _| (0x81..=0x98).contains(&lead)) {
        return read("shift_jis", "Shift-JIS");
    }
    most(&|lead, trail| matches!(lead, 0xa1..=0xa3 | 0xb0..=0xd7) && trail >= 0xa1).then_some(())?;
    let is_korean = |(text, _): &(String, _)| {
        let letters = text.chars().filter(|letter| !letter.is_ascii()).take(pairs.len());
        letters.filter(|&letter| COMMON_HANGUL.contains(letter)).count() * 2 >= pairs.len()
    };
    read("euc-kr", "the Korean code page").filter(is_korean).or_else(|| read("gbk", "GBK"))
}

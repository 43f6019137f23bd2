//! Formats that may hold an ECG and are not read. They are named, with the way out of each.

use super::{names::split_extension, text::decode, unreadable};
use crate::Error;

const CONVERT: &str = "export lead I as CSV or EDF from the program that made it, or convert it with BioSig's save2gdf";
/// What stands near the start of an XML file, and whose it is.
const XML_KINDS: [(&str, &str); 5] = [
    ("annotatedecg", "an HL7 aECG file (XML)"),
    ("restingecgdata", "a Philips ECG file (XML)"),
    ("restingecg", "a GE MUSE ECG file (XML)"),
    ("cardiologyxml", "a GE CardioSoft ECG file (XML)"),
    ("hl7-org", "an HL7 file (XML)"),
];
const START_BYTES: usize = 4096;

pub fn refusal(path: &str, bytes: &[u8]) -> Option<Error> {
    let has = |at: usize, mark: &[u8]| bytes.get(at..).is_some_and(|rest| rest.starts_with(mark));
    let extension = split_extension(path).1;
    let (kind, remedy) = if has(128, b"DICM") {
        ("a DICOM file", "export its waveform as CSV, for example with pydicom's waveform_array")
    } else if has(16, b"SCPECG") || extension == "scp" && decode(bytes).is_none() {
        ("an SCP-ECG file", CONVERT)
    } else if extension == "acq" && decode(bytes).is_none() {
        ("a BIOPAC .acq file", "open it in AcqKnowledge or Student Lab, and save it as text, EDF or .mat")
    } else if has(0, b"RIFF") && has(8, b"WAVE") {
        ("a WAV file", "export its samples as text, for example with Audacity's Sample Data Export")
    } else if has(0, b"%PDF") {
        ("a PDF, with a picture of an ECG at most", "export the samples themselves, as CSV, from the app that made it")
    } else if has(257, b"ustar") {
        ("a tar archive", "unpack it, or pack it as a zip")
    } else {
        (xml_kind(&bytes[..bytes.len().min(START_BYTES)])?, CONVERT)
    };
    Some(unreadable(format!("it is {kind}, which is not read"), remedy))
}

fn xml_kind(start: &[u8]) -> Option<&'static str> {
    let text = decode(start)?.text.to_lowercase();
    let markup = text.trim_start_matches(['\u{feff}', ' ', '\t', '\r', '\n']).strip_prefix('<')?;
    let known = XML_KINDS.into_iter().find(|(mark, _)| markup.contains(mark)).map(|(_, kind)| kind);
    known.or((markup.starts_with("?xml") || markup.contains("</")).then_some("an XML file"))
}

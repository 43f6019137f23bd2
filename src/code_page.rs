//! Decoding the East Asian code pages: by the browser, whose tables cost no download, or natively by `encoding_rs`.

/// `label` is a name from the WHATWG's Encoding Standard. `None` if the bytes are not valid in it.
#[cfg(not(target_arch = "wasm32"))]
pub fn decode(label: &str, bytes: &[u8]) -> Option<String> {
    let encoding = encoding_rs::Encoding::for_label(label.as_bytes())?;
    encoding.decode_without_bom_handling_and_without_replacement(bytes).map(Into::into)
}

#[cfg(target_arch = "wasm32")]
pub fn decode(label: &str, bytes: &[u8]) -> Option<String> {
    let text = web_sys::TextDecoder::new_with_label(label).ok()?.decode_with_u8_array(bytes).ok()?;
    (!text.contains(char::REPLACEMENT_CHARACTER)).then_some(text)
}

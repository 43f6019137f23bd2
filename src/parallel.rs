//! Work spread over threads natively, and done in turn in the browser.

/// Applies `work` to every item, keeping their order.
pub fn map<T: Sync, U: Send>(items: &[T], work: impl Fn(&T) -> U + Sync + Send) -> Vec<U> {
    #[cfg(not(target_arch = "wasm32"))]
    let items = rayon::iter::IntoParallelRefIterator::par_iter(items);
    #[cfg(not(target_arch = "wasm32"))]
    use rayon::iter::ParallelIterator;
    #[cfg(target_arch = "wasm32")]
    let items = items.iter();
    items.map(work).collect()
}

/// Has `work` fill each piece of `values`, given where the piece begins. A single piece wakes no thread.
pub fn fill<T: Send>(values: &mut [T], piece_length: usize, work: impl Fn(usize, &mut [T]) + Sync) {
    let fill_piece = |(index, piece): (usize, &mut [T])| work(index * piece_length, piece);
    #[cfg(not(target_arch = "wasm32"))]
    if values.len() > piece_length {
        use rayon::prelude::*;
        return values.par_chunks_mut(piece_length).enumerate().for_each(fill_piece);
    }
    values.chunks_mut(piece_length).enumerate().for_each(fill_piece);
}

//! Against a model of a bootloader. The real ones run in `tests/e2e/set-up.test.mjs`.

use std::{
    cell::RefCell,
    pin::pin,
    task::{Context, Poll, Waker},
};

use ihex::Record;

use super::*;
use crate::{Error, ErrorKind, Result};

fn hex(offset: u16, bytes: &[u8]) -> String {
    let data =
        bytes.chunks(16).zip((offset..).step_by(16)).map(|(it, offset)| Record::Data { offset, value: it.into() });
    ihex::create_object_file_representation(&data.chain([Record::EndOfFile]).collect::<Vec<_>>()).unwrap()
}

fn sketch() -> Vec<u8> {
    (0..700).map(|at| (at % 251) as u8).collect()
}

struct Board {
    own_baud: u32,
    signature: [u8; 3],
    flash: Vec<u8>,
    stuck_byte: Option<usize>,
    sends_left: usize,
    bauds: Vec<u32>,
    address: usize,
    answer: Vec<u8>,
}

impl Board {
    fn new(own_baud: u32) -> Self {
        let (signature, flash, bauds, answer) = ([0x1e, 0x95, 0x0f], vec![7; 0x8000], Vec::new(), Vec::new());
        Self { own_baud, signature, flash, stuck_byte: None, sends_left: usize::MAX, bauds, address: 0, answer }
    }

    fn set_up(&mut self) -> Result<Vec<f64>> {
        let (image, shares) = (Image::parse(&hex(0, &sketch())).unwrap(), RefCell::new(Vec::new()));
        let work = pin!(flash(self, &image, |share| shares.borrow_mut().push(share)));
        let Poll::Ready(outcome) = work.poll(&mut Context::from_waker(Waker::noop())) else { panic!("it waits") };
        outcome.map(|()| shares.take())
    }

    fn assert_holds_the_sketch(&self) {
        assert_eq!(self.flash, [sketch(), vec![0xff; 68], vec![7; 0x8000 - 768]].concat());
    }
}

impl Wire for Board {
    async fn restart(&mut self, baud: u32) -> Result<()> {
        self.bauds.push(baud);
        self.answer = b"17,512\r\n".to_vec();
        Ok(())
    }

    async fn send(&mut self, bytes: &[u8]) -> Result<()> {
        self.sends_left = self.sends_left.checked_sub(1).ok_or(Error::new(ErrorKind::Device, "gone", ""))?;
        if self.bauds.last() != Some(&self.own_baud) {
            assert!(!bytes.contains(&b'U'), "a running sketch would open its lock");
            return Ok(());
        }
        let page = self.address..self.address + 128;
        let answer = match bytes {
            [0x30 | 0x50 | 0x51, 0x20] => Vec::new(),
            [0x75, 0x20] => self.signature.to_vec(),
            &[0x55, low, high, 0x20] => {
                self.address = 2 * usize::from(u16::from_le_bytes([low, high]));
                Vec::new()
            }
            [0x64, 0, 128, b'F', data @ .., 0x20] => {
                self.flash[page].copy_from_slice(data);
                self.stuck_byte.inspect(|&at| self.flash[at] = 7);
                Vec::new()
            }
            [0x74, 0, 128, b'F', 0x20] => self.flash[page].to_vec(),
            _ => panic!("{bytes:02x?} is no command of an upload"),
        };
        self.answer.extend([&[0x14][..], &answer, &[0x10]].concat());
        Ok(())
    }

    async fn receive(&mut self, _: usize, _: u32) -> Result<Vec<u8>> {
        Ok(std::mem::take(&mut self.answer))
    }
}

#[test]
fn either_bootloader_is_found_and_only_the_sketchs_pages_change() {
    for bauds in [&[115_200][..], &[115_200, 57_600]] {
        let mut board = Board::new(bauds[bauds.len() - 1]);
        let shares = board.set_up().unwrap();
        assert!(shares.len() == 12 && shares.is_sorted() && shares[11] == 1.0);
        assert_eq!(board.bauds, bauds);
        board.assert_holds_the_sketch();
    }
}

#[test]
fn another_chip_or_no_bootloader_is_left_as_it_was() {
    let other_chip = Board { signature: [0x1e, 0x94, 0x06], ..Board::new(115_200) };
    for (mut board, words) in [(other_chip, "1e 94 06"), (Board::new(9600), "no bootloader")] {
        assert!(board.set_up().unwrap_err().cause().contains(words));
        assert_eq!(board.flash, [7; 0x8000]);
    }
}

#[test]
fn a_wrong_byte_is_found_on_any_page() {
    for page in 0..6 {
        let refusal = Board { stuck_byte: Some(128 * page + 127), ..Board::new(115_200) }.set_up().unwrap_err();
        assert!(refusal.cause().starts_with(&format!("page {} of 6", page + 1)), "{refusal}");
    }
}

#[test]
fn a_cable_pulled_at_any_step_is_said_and_trying_again_works() {
    for sends_left in 0..28 {
        let mut board = Board { sends_left, ..Board::new(115_200) };
        assert!(board.set_up().unwrap_err().cause().contains("unplugged"));
        board.sends_left = 28;
        board.set_up().unwrap();
        board.assert_holds_the_sketch();
    }
}

#[test]
fn an_image_that_is_damaged_or_reaches_the_bootloader_is_refused() {
    let sound = hex(0, &sketch());
    let cut_short = &sound[..sound.rfind(':').unwrap()];
    let damaged = sound.replacen("0102", "0103", 1);
    for text in ["", "<!doctype html>", ":0é0000001FF", cut_short, &damaged, &hex(0x77ff, &[1, 2]), &hex(0, &[])] {
        assert!(Image::parse(text).is_err(), "{text}");
    }
    assert_eq!(Image::parse(&hex(0x77ff, &[1])).unwrap().pages().len(), 0x7800 / 128);
}

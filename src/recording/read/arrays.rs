//! Named arrays, as NumPy and MATLAB files hold them: which are channels, which are times, and which is the rate.

use super::{
    ChannelSignal, Channels, MAX_CHANNELS, channel, check_samples,
    numbers::{Encoding, to_samples},
    rates,
    rivals::{self, FEWEST_SAMPLES},
    timing, unreadable,
};
use crate::Result;

const MOST_TIME_AXES: usize = 4;

/// An array as rows by columns; one dimension is one row. `data` holds every element.
#[derive(Clone, Copy)]
pub struct Array<'a> {
    pub data: &'a [u8],
    pub encoding: Encoding,
    /// From one element to the next: twice the width if an imaginary part lies between.
    pub element_bytes: usize,
    pub shape: [usize; 2],
    pub column_major: bool,
}

impl<'a> Array<'a> {
    /// The values along `axis` at `index` of the other axis.
    pub fn line(self, axis: usize, index: usize) -> impl Iterator<Item = f64> + Clone + use<'a> {
        let steps = if self.column_major { [1, self.shape[0]] } else { [self.shape[1], 1] };
        let at = move |along: usize| (along * steps[axis] + index * steps[1 - axis]) * self.element_bytes;
        (0..self.shape[axis]).map(move |along| self.encoding.decode(&self.data[at(along)..]))
    }

    /// Every value, in the order in which they are stored.
    pub fn values(self) -> impl Iterator<Item = f64> + Clone + use<'a> {
        self.data.chunks_exact(self.element_bytes).map(move |element| self.encoding.decode(element))
    }

    fn samples(&self) -> usize {
        self.shape[self.time_axis()]
    }

    /// Time runs along the longer side.
    fn time_axis(&self) -> usize {
        usize::from(self.shape[1] >= self.shape[0])
    }

    /// The number that a setting holds, once or for each channel.
    fn setting(self) -> Option<f64> {
        let first = self.values().next().filter(|_| self.samples() <= MAX_CHANNELS)?;
        self.values().all(|value| value == first).then_some(first)
    }
}

/// What a file holds. A field of a structure is named as in `session.ecg`.
#[derive(Default)]
pub struct Variables<'a> {
    pub arrays: Vec<(String, Array<'a>)>,
    /// Each with its lines.
    pub texts: Vec<(String, Vec<String>)>,
}

/// The last part of a variable's name.
fn leaf(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

impl<'a> Variables<'a> {
    pub fn array(&self, name: &str) -> Option<Array<'a>> {
        self.arrays.iter().find(|(own, _)| own == name).map(|&(_, array)| array)
    }

    pub fn text(&self, name: &str) -> Option<&[String]> {
        self.texts.iter().find(|(own, _)| own == name).map(|(_, lines)| &lines[..])
    }

    /// The long arrays' rows or columns, but for times and flags.
    pub fn channels(mut self) -> Result<Channels<'a>> {
        self.arrays.sort_by_key(|(_, array)| std::cmp::Reverse(array.samples()));
        let longest = self.arrays.first().map_or(0, |(_, array)| array.samples());
        check_samples(longest)?;

        let (mut lines, mut times) = (Vec::new(), Vec::new());
        for (name, array) in self.arrays.iter().filter(|(_, array)| array.samples() >= longest.min(FEWEST_SAMPLES)) {
            let (axis, count) = (array.time_axis(), array.shape[1 - array.time_axis()]);
            if count > MAX_CHANNELS && array.samples() == longest {
                let cause = format!("it holds {count} signals, too many for one recording's leads");
                return Err(unreadable(cause, "save one recording a file"));
            }
            let labels = self.labels(count);
            for index in (0..count).filter(|_| count <= MAX_CHANNELS) {
                let line = array.line(axis, index);
                if (count > 1 || self.arrays.len() > 1) && timing::runs_one_way(line.clone()) {
                    // A workspace may also hold a frequency axis, or a running sum.
                    let is_time = count > 1 || rates::names_time(leaf(name));
                    times.extend(is_time.then(|| (timing::TimeAxis::named(leaf(name)), array.samples(), line)));
                } else {
                    lines.push((name.clone(), labels.map(|labels| labels[index].clone()), count, line));
                }
            }
        }
        if !lines.iter().all(|(.., line)| channel::is_flag(line.clone())) {
            lines.retain(|(name, label, _, line)| {
                channel::is_ecg(label.as_ref().unwrap_or(name)) || !channel::is_flag(line.clone())
            });
        }
        let names = lines.iter().enumerate().map(|(at, (name, label, count, _))| match (name.as_str(), label, count) {
            (_, Some(label), _) => label.clone(),
            ("", ..) => channel::numbered(at),
            (_, _, 1) => name.clone(),
            _ => format!("{name} {}", channel::numbered(at)),
        });
        Ok(Channels::new(names.collect(), move |channel| {
            let (name, .., line) = &lines[channel];
            let (samples, stated) = (to_samples(line.clone()), self.stated_hz(name));
            let own_times = times.iter().filter(|(_, length, _)| *length == samples.len()).take(MOST_TIME_AXES);
            let only = rivals::only(&stated);
            let timed = own_times.cloned().map(|(axis, _, line)| {
                let mut signal = ChannelSignal::new(samples.clone(), only);
                timing::apply(&mut signal, line.collect(), axis).map(|()| signal)
            });
            let mut timed: Vec<ChannelSignal> = timed.collect::<Result<_>>()?;
            let by_times = rivals::distinct(timed.iter().filter_map(|signal| Some(("a time axis", signal.rate_hz?))));
            let rival_rates = rivals::described(if by_times.is_empty() { &stated } else { &by_times });
            if !rival_rates.is_empty() {
                return Ok(ChannelSignal { rival_rates, ..ChannelSignal::new(samples, None) });
            }
            timed.sort_by_key(|signal| signal.rate_hz.is_some());
            Ok(timed.pop().unwrap_or_else(|| ChannelSignal::new(samples, only)))
        }))
    }

    /// The names of `count` channels that lie side by side in the file's only long array.
    fn labels(&self, count: usize) -> Option<&[String]> {
        let is_alone = self.arrays.get(1).is_none_or(|(_, second)| second.samples() < FEWEST_SAMPLES);
        let fits = |(name, lines): &&(String, Vec<String>)| lines.len() == count && channel::lists_names(leaf(name));
        self.texts.iter().filter(|_| is_alone).find(fits).map(|(_, lines)| &lines[..])
    }

    /// Sensors may each have a rate, as in `ecg.fs` or `fs_ecg`: those nearest to the signal by name are its own.
    fn stated_hz(&self, signal: &str) -> Vec<(&str, f64)> {
        let lower = signal.to_lowercase();
        let stated = |(name, array): &(String, Array)| {
            let (value, setting) = (array.setting()?, leaf(name).to_lowercase());
            let is_own = |(rate, of): (&str, &str)| rates::names_rate(rate) && of.len() > 1 && lower.contains(of);
            let is_own = setting.split_once('_').is_some_and(|(a, b)| is_own((a, b)) || is_own((b, a)));
            let is_rate = is_own || rates::names_rate(&setting);
            let unit_s = || timing::unit_s(self.text(&format!("{name}_units"))?.first()?);
            let rate_hz = match is_rate {
                true => value,
                false => rates::names_interval(&setting).then(|| rates::of_interval(value, unit_s()))??,
            };
            let shared = name.split('.').zip(signal.split('.')).take_while(|(a, b)| a == b).count();
            Some((rate_hz, (shared, is_own)))
        };
        rivals::nearest(
            self.arrays
                .iter()
                .filter_map(|own| stated(own).map(|(rate_hz, nearness)| ((own.0.as_str(), rate_hz), nearness))),
        )
    }
}

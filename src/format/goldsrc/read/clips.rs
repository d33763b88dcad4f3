//! Unpacking the run-length coded frames of a sequence.

use std::ops::Range;

use super::{
    reader::{Reader, unexpected},
    records::List,
};
use crate::format::{FormatError, goldsrc::Clip};

/// For each channel of a bone, the offset of its track from this record, or 0.
type TrackOffsets = [u16; 6];

impl Reader<'_> {
    pub(super) fn clips(
        &mut self,
        list: List,
        bones: usize,
        frames: usize,
    ) -> Result<Vec<Clip>, FormatError> {
        self.spend::<Clip>(list.count as usize, list.offset as usize)?;
        let length = (bones * size_of::<TrackOffsets>()) as u32;
        (0..list.count)
            .map(|clip| {
                let records = List {
                    count: bones as u32,
                    offset: list.offset.saturating_add(clip * length),
                };
                self.clip(records, frames)
            })
            .collect()
    }

    fn clip(&mut self, records: List, frames: usize) -> Result<Clip, FormatError> {
        let mut values = Vec::new();
        let what = "the bones of a sequence";
        let tracks = self.list(records, what, |reader, at, offsets: TrackOffsets| {
            let mut tracks = [const { 0..0 }; 6];
            for (track, offset) in tracks.iter_mut().zip(offsets) {
                if offset != 0 {
                    *track = reader.track(at + usize::from(offset), frames, &mut values)?;
                }
            }
            Ok(tracks)
        })?;
        values.shrink_to_fit();
        Ok(Clip { tracks, values })
    }

    /// Appends a track's values, short of those at the end that repeat, and says where they are.
    fn track(
        &mut self,
        mut at: usize,
        frames: usize,
        values: &mut Vec<i16>,
    ) -> Result<Range<u32>, FormatError> {
        // Twice over, for the room that a growing vector takes.
        self.spend::<[i16; 2]>(frames, at)?;
        let start = values.len();
        let (mut done, mut runs) = (0, 0);
        while done < frames {
            runs += 1;
            let [stored, covered] = self.file.read::<[u8; 2]>(at, "a run of frames")?;
            if stored == 0 || covered == 0 {
                let found = format!("{stored} values for {covered} frames");
                return Err(unexpected(at, "a run with values and frames", found));
            }
            let (stored, covered) = (usize::from(stored), usize::from(covered).min(frames - done));
            let run = self
                .file
                .slice(at + 2, 2 * stored.min(covered), "a run's values")?;
            // A run's last value repeats, which matters only once another run follows.
            values.resize(start + done, values.last().copied().unwrap_or(0));
            values.extend(run.as_chunks().0.iter().map(|&it| i16::from_le_bytes(it)));
            (at, done) = (at + 2 + 2 * stored, done + covered);
        }
        // Short runs take more time than memory.
        self.spend::<[i16; 2]>(runs, at)?;
        let track = &values[start..];
        let last_change = track.windows(2).rposition(|pair| pair[0] != pair[1]);
        let length = last_change.map_or(usize::from(track[0] != 0), |before| before + 2);
        values.truncate(start + length);
        Ok(start as u32..values.len() as u32)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::{Place, bytes::Bytes, limits::Budget};

    fn track(bytes: &[u8], frames: usize) -> Result<Vec<i16>, FormatError> {
        let mut reader = Reader {
            file: Bytes(bytes),
            budget: &mut Budget::default(),
        };
        let mut values = Vec::new();
        reader.track(0, frames, &mut values).map(|_| values)
    }

    #[test]
    fn a_run_repeats_its_last_value() {
        let bytes = [2, 4, 10, 0, 20, 0, 1, 1, 0xfb, 0xff];
        assert_eq!(track(&bytes, 5).unwrap(), [10, 20, 20, 20, -5]);
    }

    #[test]
    fn a_track_stops_at_its_last_change() {
        assert_eq!(track(&[2, 9, 10, 0, 20, 0], 9).unwrap(), [10, 20]);
        assert_eq!(track(&[1, 9, 7, 0], 9).unwrap(), [7]);
        assert_eq!(track(&[1, 9, 0, 0], 9).unwrap(), [0; 0]);
    }

    #[test]
    fn an_empty_or_missing_run_is_an_error_at_its_offset() {
        for tail in [&[0, 1][..], &[1, 0, 5, 0], &[]] {
            let bytes = [&[1, 1, 5, 0], tail].concat();
            assert_eq!(track(&bytes, 2).unwrap_err().place(), Place::Offset(4));
        }
    }
}

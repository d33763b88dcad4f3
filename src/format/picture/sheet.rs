//! Cutting a sheet into layers, and joining them again.

use super::{Encoding, FRAMES, Layers, Picture};

impl Picture {
    /// Cuts a plain picture into frames, row by row from the bottom left. Pixels that are left over
    /// at the top and right are dropped. A grid that does not fit leaves the picture as it is.
    pub(crate) fn into_frames(self, columns: u32, rows: u32) -> Self {
        let count = columns.saturating_mul(rows);
        let fits = columns <= self.width && rows <= self.height;
        if self.layers != Layers::Single || !fits || !(2..=FRAMES.max).contains(&(count as usize)) {
            return self;
        }
        let (width, height, bottom) = (self.width / columns, self.height / rows, self.height);
        let corners =
            (0..count).map(|i| (i % columns * width, bottom - (i / columns + 1) * height));
        self.cut(Layers::Frames(count), (width, height), corners)
    }

    /// Cuts a plain picture of six squares into a cube, with +X at the top. Any other stays as it is.
    pub(crate) fn into_cube(self) -> Self {
        let side = self.width;
        if self.layers != Layers::Single || self.height != 6 * side {
            return self;
        }
        // The games hand each face to the GPU bottom row first.
        self.cut(Layers::Cube, (side, side), (0..6).map(|i| (0, i * side)))
            .flipped()
    }

    /// Undoes [`into_frames`](Self::into_frames) with this many columns, or [`into_cube`](Self::into_cube).
    pub(crate) fn into_sheet(self, columns: u32) -> Self {
        let (count, is_cube) = (self.layers.count(), self.layers == Layers::Cube);
        let layers = self.without_mip_levels().into_rgba8();
        let (layers, columns) = match is_cube {
            true => (layers.flipped(), 1),
            false => (
                layers,
                Some(columns)
                    .filter(|it| count.is_multiple_of(*it))
                    .unwrap_or(1),
            ),
        };
        let mut bands = Vec::from_iter(layers.data.chunks(layers.layer_bytes() * columns as usize));
        if !is_cube {
            bands.reverse();
        }
        let (row_bytes, mut data) = (
            layers.width as usize * 4,
            Vec::with_capacity(layers.data.len()),
        );
        for (band, row) in bands
            .iter()
            .flat_map(|band| (0..layers.height as usize).map(move |row| (band, row)))
        {
            for layer in band.chunks(layers.layer_bytes()) {
                data.extend_from_slice(&layer[row * row_bytes..][..row_bytes]);
            }
        }
        Self {
            width: layers.width * columns,
            height: layers.height * (count / columns),
            layers: Layers::Single,
            data,
            ..layers
        }
    }

    fn cut(
        self,
        layers: Layers,
        (width, height): (u32, u32),
        corners: impl Iterator<Item = (u32, u32)>,
    ) -> Self {
        let sheet = self.without_mip_levels().into_rgba8();
        let mut data = Vec::with_capacity(sheet.data.len());
        for (left, top) in corners {
            let rows = sheet.data.chunks(sheet.width as usize * 4);
            for row in rows.skip(top as usize).take(height as usize) {
                data.extend_from_slice(&row[left as usize * 4..][..width as usize * 4]);
            }
        }
        Self {
            width,
            height,
            layers,
            mip_levels: 1,
            encoding: Encoding::Rgba8,
            data,
        }
    }
}

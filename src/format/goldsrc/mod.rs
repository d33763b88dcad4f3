//! GoldSrc (Half-Life) studio models.

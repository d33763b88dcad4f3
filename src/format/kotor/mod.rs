//! Star Wars: Knights of the Old Republic 1 and 2.

// Package graphio reads simple undirected graphs from the files that people
// have: edge lists (SNAP, KONECT, CSV, TSV), DIMACS, PACE, METIS, Matrix Market
// and graph6, plain or gzipped.
//
// [ReadFile] and [Read] work out the compression, the text encoding, the
// [Format] and whether an edge list has a header row. They return a [File] with
// one [Graph] or several. A Graph numbers its vertices from 0, remembers the
// file's own labels, and is a gonum [graph.Undirected].
//
// Directions and weights are ignored, loops are dropped and repeated edges are
// merged. A vertex that occurs only in a loop still counts.
//
// # Guesses and errors
//
// What was dropped or guessed is listed in [File.Warnings], which a program
// should show to its user. Where two readings are both likely, reading stops
// with [ErrAmbiguous], and [WithFormat] or [WithHeader] settles the matter.
// Every error is an [*Error] that names the file, the line and the cause.
//
// # Limits
//
// A few bytes can claim a billion vertices or inflate to gigabytes, so each call
// is bounded by [DefaultMaxBytes], [DefaultMaxVertices], [DefaultMaxEdges] and
// [DefaultMaxGraphs]. The limits count over the whole file, and each has an
// [Option] that changes it. The file's text is held in memory while it is read.
package graphio

// Package report draws the outcome of an assimilation as one self-contained
// HTML page, with no scripts and no links to other files.
//
// Each field gets the figures that suit it: time series, Hovmöller diagrams or
// maps. Long runs and large grids are thinned to what a figure can show, so the
// page's size is bounded.
package report

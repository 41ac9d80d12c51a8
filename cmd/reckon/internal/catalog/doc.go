// Package catalog registers every model, method, decoder and observation operator that an experiment
// file can name. Import it for that effect.
package catalog

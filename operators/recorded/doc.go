// Package recorded turns the records of a file into observations.
//
// It stands apart from operators so that a program that reads no files does not
// link the file readers.
package recorded

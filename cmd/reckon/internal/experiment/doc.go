// Package experiment defines the keys of an experiment file and builds an assimilation problem from them.
package experiment

// Package dense multiplies gonum matrices with the vector kernels of the cpu back end.
package dense

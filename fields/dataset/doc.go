// Package dataset moves values between files and a [fields.Layout].
//
// [ReadRecords] gives sparse observations, [ReadSeries] and [Open] give dense
// states, and [ReadLayout] gives a file's own grid. They read CSV and TSV, wide
// or long, and NetCDF and HDF5 under the CF conventions, and tell the format
// from the content. An error names the file, the place, and the [Options] key
// that settles it.
//
// [CreateNetCDF] and [CreateCSV] stream states to a file that appears only
// once it is complete.
//
// NetCDF-4 and HDF5 need the system's libnetcdf, which is loaded on first use.
// Everything else is pure Go. The build tag "static" leaves the loader out.
package dataset

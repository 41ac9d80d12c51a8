package dataset

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/reckon-da/reckon/fields/dataset/internal/netcdf"
)

// link ties a sample dimension of a ragged array to the dimension of its stations, trajectories or profiles
// (CF 9.3.3 and 9.3.4).
type link struct {
	dim       int // the variable's
	instances netcdf.Dim
	by        *netcdf.Variable // the counts or indices
	// owners gives each sample its instance, or -1. A file whose samples have all their coordinates never calls it.
	owners func() ([]int32, error)
}

// findLinks follows chains too: from levels to profiles, and from those to stations.
func findLinks(file *netcdf.File, dims []netcdf.Dim) (links []link) {
	extend := func(from link) {
		for _, c := range file.Variables {
			instances, read := raggedStep(file, c, from.instances)
			if read == nil || slices.Contains(dims, instances) || slices.ContainsFunc(links, func(l link) bool { return l.instances == instances }) {
				continue
			}
			links = append(links, link{from.dim, instances, c, sync.OnceValues(func() ([]int32, error) {
				if size := max(from.instances.Size, instances.Size); size > maxTimes {
					return nil, fmt.Errorf("variable %q: a ragged array of %d entries is over the limit of %d: split the file", c.Name, size, maxTimes)
				}
				if from.owners == nil {
					return read()
				}
				return chained(from.owners, read)
			})})
		}
	}
	for d, dim := range dims {
		extend(link{dim: d, instances: dim})
	}
	for k := 0; k < len(links); k++ {
		extend(links[k])
	}
	return links
}

// raggedStep returns a nil function unless c assigns these samples to instances.
func raggedStep(file *netcdf.File, c *netcdf.Variable, samples netcdf.Dim) (netcdf.Dim, func() ([]int32, error)) {
	if len(c.Dims) != 1 || !c.Type.Numeric() {
		return netcdf.Dim{}, nil
	}
	if name := c.Attributes.Text("sample_dimension"); name != "" && name == samples.Name {
		return c.Dims[0], func() ([]int32, error) { return ownersByCount(file, c, samples) }
	}
	name := c.Attributes.Text("instance_dimension")
	if k := slices.IndexFunc(file.Dims, func(d netcdf.Dim) bool { return d.Name == name }); k >= 0 && c.Dims[0] == samples {
		return file.Dims[k], func() ([]int32, error) { return ownersByIndex(file, c, file.Dims[k]) }
	}
	return netcdf.Dim{}, nil
}

func ownersByCount(file *netcdf.File, c *netcdf.Variable, samples netcdf.Dim) ([]int32, error) {
	counts, err := file.ReadAll(c)
	if err != nil {
		return nil, err
	}
	owners := make([]int32, 0, samples.Size)
	for i, n := range counts {
		switch {
		case math.IsNaN(n): // room for an instance to come
			continue
		case n < 0 || n != math.Floor(n):
			return nil, fmt.Errorf("variable %q has %g at index %d, which is no count of samples: correct it", c.Name, n, i)
		case n > float64(samples.Size-len(owners)):
			return nil, fmt.Errorf("the counts of variable %q up to index %d add up to %g, but %q has %d entries: correct them, as a subset of a ragged array needs",
				c.Name, i, float64(len(owners))+n, samples.Name, samples.Size)
		}
		owners = padded(owners, len(owners)+int(n), int32(i))
	}
	return padded(owners, samples.Size, -1), nil
}

func ownersByIndex(file *netcdf.File, c *netcdf.Variable, instances netcdf.Dim) ([]int32, error) {
	indices, err := file.ReadAll(c)
	if err != nil {
		return nil, err
	}
	owners := make([]int32, len(indices))
	for i, x := range indices {
		switch {
		case math.IsNaN(x):
			owners[i] = -1
		case x < 0 || x >= float64(instances.Size) || x != math.Floor(x):
			return nil, fmt.Errorf("variable %q has %g at index %d, but %q has indices 0 to %d: correct it", c.Name, x, i, instances.Name, instances.Size-1)
		default:
			owners[i] = int32(x)
		}
	}
	return owners, nil
}

func chained(first, second func() ([]int32, error)) ([]int32, error) {
	near, err := first()
	if err != nil {
		return nil, err
	}
	far, err := second()
	if err != nil {
		return nil, err
	}
	owners := slices.Clone(near)
	for i, k := range owners {
		if k >= 0 {
			owners[i] = far[k]
		}
	}
	return owners, nil
}

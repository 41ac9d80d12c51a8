package dataset

import (
	"math"
	"regexp"
	"slices"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset/internal/netcdf"
)

// WRF's faces are counted by west_east_stag beside west_east, and ROMS's by xi_u beside xi_rho.
var romsFaces, wrfFaces = regexp.MustCompile(`_(u|v|psi)$`), regexp.MustCompile(`_stag$`)

// staggeredPositions places a variable on the faces of the cells from the coordinates of their centres, which are
// often all that a file keeps. Without a place the variable would count as near everything. It may return nil.
func (v *variable) staggeredPositions(dims [2]int, known knownGrids) ([]fields.Axis, error) {
	centres, raw, suffix := *v, *v.Variable, ""
	raw.Dims, centres.Variable, centres.names = slices.Clone(raw.Dims), &raw, slices.Clone(v.names)
	for _, d := range dims {
		name := wrfFaces.ReplaceAllString(romsFaces.ReplaceAllString(v.Dims[d].Name, "_rho"), "")
		k := slices.IndexFunc(v.file.Dims, func(c netcdf.Dim) bool { return c.Name == name })
		if k < 0 || v.file.Dims[k].Size < 2 || math.Abs(float64(v.file.Dims[k].Size-v.Dims[d].Size)) > 1 {
			return nil, nil
		}
		if raw.Dims[d], centres.names[d] = v.file.Dims[k], name; raw.Dims[d].Size != v.Dims[d].Size {
			suffix += "_" + v.Dims[d].Name
		}
	}
	if suffix == "" {
		return nil, nil
	}
	positions, err := centres.sheetPositions(dims, known)
	positions = slices.Clone(positions)
	for k, p := range positions {
		rows, columns := raw.Dims[dims[0]].Size, raw.Dims[dims[1]].Size
		p.Values = toFaces(p.Values, columns, v.Dims[dims[1]].Size, 1)
		positions[k].Values = toFaces(p.Values, rows, v.Dims[dims[0]].Size, v.Dims[dims[1]].Size)
		positions[k].Name += suffix
	}
	return positions, err
}

// toFaces moves angles along an axis with the given stride, from its centres to the faces between or around them.
func toFaces(angles []float64, centres, faces, stride int) (moved []float64) {
	if faces == centres {
		return angles
	}
	for line := range slices.Chunk(angles, centres*stride) {
		for face := range faces {
			at := float64(face) + float64(centres-faces)/2
			below := min(max(int(at), 0), centres-2)
			for k := below * stride; k < (below+1)*stride; k++ {
				moved = append(moved, line[k]+(at-float64(below))*math.Remainder(line[k+stride]-line[k], 360))
			}
		}
	}
	return moved
}

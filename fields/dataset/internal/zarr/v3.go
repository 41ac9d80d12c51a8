package zarr

import (
	"cmp"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"
)

// documentV3 is a zarr.json document.
type documentV3 struct {
	Format       int    `json:"zarr_format"`
	Node         string `json:"node_type"`
	Attributes   map[string]any
	Shape        []int
	Type         extension `json:"data_type"`
	Grid         extension `json:"chunk_grid"`
	Keys         extension `json:"chunk_key_encoding"`
	Fill         any       `json:"fill_value"`
	Codecs       []extension
	Dimensions   []string    `json:"dimension_names"`
	Transformers []extension `json:"storage_transformers"`
}

func (s *Store) nodeV3(name string) (n node, err error) {
	var m documentV3
	file := path.Join(name, "zarr.json")
	if found, err := s.document(file, &m); !found {
		return n, err
	}
	switch n.attributes = m.Attributes; {
	case m.Format != 3:
		err = fmt.Errorf("zarr_format is %d, not 3", m.Format)
	case m.Node == "group":
		n.group = true
	case m.Node == "array":
		n.array, err = m.array()
	default:
		err = fmt.Errorf("node_type is %q, not array or group", m.Node)
	}
	if err != nil {
		return n, damaged(file, err)
	}
	return n, nil
}

func (m documentV3) array() (a *Array, err error) {
	if m.Type.name == "" || m.Grid.name == "" || m.Keys.name == "" {
		return nil, errors.New("an array needs a data_type, a chunk_grid and a chunk_key_encoding")
	}
	var grid struct {
		Shape []int `json:"chunk_shape"`
	}
	var keys struct{ Separator string }
	if err := errors.Join(m.Grid.configure(&grid), m.Keys.configure(&keys)); err != nil {
		return nil, err
	}
	a = &Array{Shape: m.Shape, Chunks: grid.Shape, Dimensions: m.Dimensions, separator: cmp.Or(keys.Separator, ".")}
	if m.Keys.name == "default" {
		a.prefix, a.separator = "c", cmp.Or(keys.Separator, "/")
	} else if m.Keys.name != "v2" {
		a.refuse("the chunk key encoding %q", m.Keys.name)
	}
	if m.Grid.name != "regular" {
		a.refuse("the chunk grid %q", m.Grid.name)
		a.Chunks = slices.Repeat([]int{1}, len(a.Shape))
	}
	if len(m.Transformers) > 0 {
		a.refuse("the storage transformer %q", m.Transformers[0].name)
	}
	if err := a.checkGrid(); err != nil {
		return nil, err
	}
	if a.stored, err = namedType(m.Type); err != nil {
		return nil, err
	}
	codecs := m.Codecs
	if len(codecs) == 1 && codecs[0].name == "sharding_indexed" {
		if codecs, err = a.setShards(codecs[0]); err != nil {
			return nil, err
		}
	}
	if codecs, err = a.setLayout(codecs); err != nil {
		return nil, err
	}
	return a, a.finish(m.Fill, codecs)
}

// setLayout takes out the codecs that only say how values lie in memory, and returns the rest.
func (a *Array) setLayout(codecs []extension) (rest []extension, err error) {
	if len(codecs) == 0 {
		return nil, errors.New("there are no codecs")
	}
	filtered := false
	for _, c := range codecs {
		var config struct {
			Order  []int
			Endian string
		}
		if c.name != "transpose" && c.name != "bytes" && !isVariableText(c.name) {
			rest = append(rest, c)
			continue
		}
		if err := c.configure(&config); err != nil {
			return nil, err
		}
		switch c.name {
		case "transpose":
			if !slices.Equal(slices.Sorted(slices.Values(config.Order)), slices.Sorted(slices.Values(a.order))) {
				return nil, fmt.Errorf("transpose has the order %v, for %d dimensions", config.Order, len(a.order))
			}
			for i, d := range config.Order {
				config.Order[i] = a.order[d]
			}
			a.order = config.Order
		case "bytes":
			if a.stored.bigEndian = config.Endian == "big"; !slices.Contains([]string{"", "little", "big"}, config.Endian) {
				return nil, fmt.Errorf("endian is %q, not little or big", config.Endian)
			}
			filtered = slices.ContainsFunc(rest, func(c extension) bool { return !strings.HasSuffix(c.name, "bitround") })
		}
	}
	// Filters are undone on bytes, as in version 2, which is the same only in the plain layout.
	if filtered && (a.stored.bigEndian || !slices.IsSorted(a.order)) {
		a.refuse("the codec %q on transposed or big-endian values", rest[0].name)
	}
	return rest, nil
}

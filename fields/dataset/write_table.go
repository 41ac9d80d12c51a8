package dataset

import (
	"bufio"
	"io"
	"math"
	"strconv"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset/atomicfile"
	"github.com/reckon-da/reckon/fields/dataset/internal/table"
)

// maxColumns is about what spreadsheets open.
const maxColumns = 16000

// CreateCSV starts a wide table, or a long one if there would be over 16,000
// columns. Times are dates if the clock has an epoch. A name that a spreadsheet
// would run as a formula gets a leading apostrophe, which reading removes.
func CreateCSV(path string, h Header) (*Writer, error) {
	return newWriter(path, h, beginTable)
}

type tableFormat struct {
	Header
	w    *bufio.Writer
	long bool
	bits int
	row  []byte
}

func beginTable(file *atomicfile.File, h Header) (frameFormat, error) {
	t := &tableFormat{Header: h, w: bufio.NewWriterSize(file, 1<<16), bits: 64}
	if h.Float32 {
		t.bits = 32
	}
	suffixes := []string{""}
	if h.Std {
		suffixes = append(suffixes, "_std")
	}
	row := []byte("time")
	if h.Members > 0 {
		row = append(row, ",member"...)
	}
	if t.long = h.Layout.Size()*len(suffixes) > maxColumns; t.long {
		if row = append(row, ",field,index,value"...); h.Std {
			row = append(row, ",sigma"...)
		}
		suffixes = nil
	}
	for _, suffix := range suffixes {
		for i := range h.Layout.Size() {
			f, _ := h.Layout.FieldAt(i)
			row = append(append(row, ','), table.Quote(f.Name+suffix+h.Layout.Label(i)[len(f.Name):])...)
		}
	}
	return t, t.endRow(row)
}

func (t *tableFormat) endRow(row []byte) error {
	t.row = append(row, '\n')
	_, err := t.w.Write(t.row)
	return err
}

// appendCell leaves the cell empty for NaN.
func appendCell(row []byte, x float64, bits int) []byte {
	if row = append(row, ','); math.IsNaN(x) {
		return row
	}
	return strconv.AppendFloat(row, x, 'g', -1, bits)
}

func (t *tableFormat) frame(time float64, state, std []float64) error {
	size := t.Layout.Size()
	for member := range max(t.Members, 1) {
		prefix := t.Clock.Date(time)
		if t.Members > 0 {
			prefix += "," + strconv.Itoa(member)
		}
		var memberStd []float64
		if std != nil {
			memberStd = std[member*size:][:size]
		}
		write := t.wideRow
		if t.long {
			write = t.longRows
		}
		if err := write(prefix, state[member*size:][:size], memberStd); err != nil {
			return err
		}
	}
	return nil
}

func (t *tableFormat) wideRow(prefix string, state, std []float64) error {
	row := append(t.row[:0], prefix...)
	for _, values := range [][]float64{state, std} {
		for _, x := range values {
			row = appendCell(row, x, t.bits)
		}
	}
	return t.endRow(row)
}

func (t *tableFormat) longRows(prefix string, state, std []float64) error {
	for _, name := range t.Layout.Names() {
		start, end := t.Layout.Range(name)
		lead := prefix + "," + table.Quote(name) + ","
		for i := start; i < end; i++ {
			row := appendCell(strconv.AppendInt(append(t.row[:0], lead...), int64(i-start), 10), state[i], t.bits)
			if std != nil {
				row = appendCell(row, std[i], t.bits)
			}
			if err := t.endRow(row); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t *tableFormat) finish(int) error { return t.w.Flush() }

// WriteRecords writes a long table with the columns time, field, index, value
// and, if the records have them, sigma. A record between grid points is written
// at the nearest one.
func WriteRecords(path string, layout *fields.Layout, r *Records) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		row := []byte("time,field,index,value")
		if r.Sigmas != nil {
			row = append(row, ",sigma"...)
		}
		_, err := w.Write(append(row, '\n'))
		for i, time := range r.Times {
			date := r.Clock.Date(time)
			for k := r.Starts[i]; k < r.Starts[i+1] && err == nil; k++ {
				f, offset := layout.FieldAt(r.Indices[k])
				row = append(append(append(append(row[:0], date...), ','), table.Quote(f.Name)...), ',')
				if row = appendCell(strconv.AppendInt(row, int64(offset), 10), r.Values[k], 64); r.Sigmas != nil {
					row = appendCell(row, r.Sigmas[k], 64)
				}
				row = append(row, '\n')
				_, err = w.Write(row)
			}
		}
		return err
	})
}

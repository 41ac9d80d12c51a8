package dataset_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/fields/dataset"
)

func ExampleReadRecords() {
	layout, err := fields.NewLayout(fields.Field{Name: "x", Axes: []fields.Axis{fields.Ring("site", 40)}})
	if err != nil {
		log.Fatal(err)
	}
	records, err := dataset.ReadRecords("../../testdata/cases/l96-weak/observations.csv", layout, dataset.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(records.Times), "times; first", layout.Label(records.Indices[0]), "=", records.Values[0])
	// Output: 800 times; first x[5] = 1.180552
}

func ExampleCreateNetCDF() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "levels.nc")

	layout, _ := fields.NewLayout(fields.Field{Name: "level", Units: "m", Axes: []fields.Axis{fields.Uniform("x", 3, 0, 10)}})
	w, _ := dataset.CreateNetCDF(path, dataset.Header{Layout: layout, Clock: dataset.Clock{Unit: "hours", Epoch: "2020-02-28"}})
	defer w.Discard()
	_ = w.Append(0, []float64{1, 2, 3}, nil) // Close reports any error
	_ = w.Append(30, []float64{4, 5, 6}, nil)
	if err := w.Close(); err != nil {
		fmt.Println(err)
	}

	series, err := dataset.ReadSeries(path, layout, dataset.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(series.Times, series.Clock.Date(series.Times[1]), series.Data)
	// Output: [0 1.25] 2020-02-29 06:00:00 [1 2 3 4 5 6]
}

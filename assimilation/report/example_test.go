package report_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/reckon-da/reckon/assimilation/report"
	"github.com/reckon-da/reckon/fields"
)

func ExampleWrite() {
	layout, err := fields.NewLayout(fields.Field{Name: "level", Units: "m"})
	if err != nil {
		log.Fatal(err)
	}
	analysis := &fields.State{Layout: layout, Times: []float64{0, 1, 2}, Data: []float64{3.1, 3.4, 3.2}}

	var page strings.Builder
	err = report.Write(&page, report.Run{Title: "River level", Analysis: analysis, Costs: []float64{90, 12, 11.5}})
	fmt.Println(strings.Count(page.String(), "<svg"), "figures", err)
	// Output: 2 figures <nil>
}

package dataset_test

import (
	"os"
	"path/filepath"
	"testing"
)

func FuzzRaggedAndTextTimes(f *testing.F) {
	places := []string{"lat(station) = 1 2", "lon(station) = 0 3", "z(obs)" + metres + " = 0 100 0", "sst(obs); coordinates: time z; cell_methods: time: sum = 5 6 7"}
	for _, variables := range [][]string{
		{"n(station)" + counts + " = 2 1", "time(obs len) = '20210601120000' '2021-06-02_00:00' '13/06/2021'"},
		{"n(profile)" + counts + " = 1 2", "i(profile)" + indices + " = 1 0", "time(profile len) = '2021-06-02' ''"},
		{"i(obs)" + indices + " = 1 _ 0", "time(obs); bounds: b" + days + " = 1 2 3", "b(obs profile) = 0 1 1 2 2 3"},
		{"i(obs)" + indices + " = 1 1 0", "reftime(station)" + days + " = 1 2", "step(obs); units: hours = 0 6 12"},
	} {
		f.Add(must(os.ReadFile(ncFile(f, "station=2 profile=2 obs=3 len=16", append(variables, places...)...)))(f)[3:])
	}
	flat, deep, path := layoutOf(f, sea()), layoutOf(f, sea(depths)), filepath.Join(f.TempDir(), "fuzz")
	f.Fuzz(func(t *testing.T, content []byte) {
		readEveryWay(t, path, append([]byte("CDF"), content...), flat, deep)
	})
}

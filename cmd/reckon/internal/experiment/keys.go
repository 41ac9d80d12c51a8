package experiment

import (
	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/registry"
)

// File is a decoded experiment file.
type File struct {
	// Document is the text that it came from.
	Document *config.Document
	At       config.Node

	Title           string                  `yaml:"title" doc:"one line, for listings and the report"`
	Seed            uint64                  `yaml:"seed" doc:"seed of everything random: the twin, sampled observations and ensembles"`
	Model           registry.ModelChoice    `yaml:"model" check:"required" doc:"the dynamics, as in {name: lorenz96}"`
	Method          registry.MethodChoice   `yaml:"method" doc:"the assimilation method, as in {name: weak-4dvar}"`
	Decoder         registry.DecoderChoice  `yaml:"decoder" doc:"assimilate in the latent space of this decoder"`
	Observations    []instrumentKeys        `yaml:"observations" doc:"one instrument, or a list of them"`
	Twin            *twinKeys               `yaml:"twin" doc:"simulate the truth from the seed"`
	Truth           *Source                 `yaml:"truth" doc:"read the truth from a file, to score against and to sample observations from"`
	Time            timeKeys                `yaml:"time" doc:"the times at which the state is estimated"`
	FirstGuess      guessKeys               `yaml:"first_guess" doc:"where the search starts"`
	Background      *backgroundKeys         `yaml:"background" doc:"the prior of the first state; flat without it"`
	BackgroundCheck float64                 `yaml:"background_check" check:"nonnegative" doc:"reject observations further than this many standard deviations from the background"`
	ModelError      *errorKeys              `yaml:"model_error" doc:"the distribution of state minus forecast, per model step"`
	Forcing         *forcingKeys            `yaml:"forcing" doc:"time-varying input, in place of the model's own"`
	Estimate        map[string]estimateKeys `yaml:"estimate" doc:"model parameters to estimate with the state, by name"`
	Forecast        forecastKeys            `yaml:"forecast" doc:"a forecast from the last analysis"`
	Scores          scoreKeys               `yaml:"scores" doc:"how the analysis is scored"`
	Published       *Published              `yaml:"published" doc:"a result from the literature, shown beside the run's own"`
	Output          outputKeys              `yaml:"output" doc:"what is written"`
	Compute         computeKeys             `yaml:"compute" doc:"how the work is done"`
	Compare         compareKeys             `yaml:"compare" doc:"what \"reckon compare\" varies; \"reckon run\" ignores it"`
}

// Defaults is an experiment in which nothing has been written.
func Defaults() File {
	return File{
		Seed:    1,
		Output:  outputKeys{Every: 1, Report: true, RestartSeconds: 30},
		Compute: computeKeys{Precision: "float64", Backend: "cpu"},
		Compare: compareKeys{Seeds: 1},
	}
}

// Decode reads and checks the keys of a document, without opening the files that it names.
func Decode(doc *config.Document) (*File, error) {
	file := Defaults()
	file.Document = doc
	if err := doc.Decode(&file); err != nil {
		return nil, err
	}
	if file.Twin != nil && file.Truth != nil {
		return nil, file.Twin.At.Errorf("a twin simulates its own truth; remove either twin or truth")
	}
	return &file, nil
}

type forcingKeys struct {
	Source
	Hold bool `yaml:"hold" doc:"hold each value until the next, in place of interpolating linearly"`
}

type estimateKeys struct {
	Mean  []float64 `yaml:"mean" doc:"first guess and prior mean; the model's value by default, which a twin's truth always uses"`
	Sigma float64   `yaml:"sigma" check:"positive" doc:"prior standard deviation; flat without it"`
}

type forecastKeys struct {
	Steps int `yaml:"steps" check:"nonnegative" doc:"model steps past the last time, written to forecast.nc and scored apart"`
}

type scoreKeys struct {
	BurnIn float64 `yaml:"burn_in" check:"nonnegative" doc:"model time after the start that rmse_analysis, spread and CRPS leave out"`
}

// Published is a result from the literature.
type Published struct {
	RMSE         float64 `yaml:"rmse" check:"positive" doc:"its rmse" json:"rmse,omitempty"`
	RMSEAnalysis float64 `yaml:"rmse_analysis" check:"positive" doc:"its rmse_analysis" json:"rmse_analysis,omitempty"`
	Source       string  `yaml:"source" doc:"where it is from" json:"source,omitempty"`
}

type outputKeys struct {
	Every          int     `yaml:"every" check:"positive" doc:"write every k-th time, and the last; scores still use all"`
	CSV            bool    `yaml:"csv" doc:"also write analysis.csv"`
	Report         bool    `yaml:"report" doc:"write report.html"`
	RestartSeconds float64 `yaml:"restart_seconds" check:"nonnegative" doc:"seconds between restart files; 0 writes one at every chance"`
}

type computeKeys struct {
	Precision string       `yaml:"precision" check:"oneof=float64 float32" doc:"arithmetic of the model and its adjoint"`
	Backend   string       `yaml:"backend" check:"oneof=cpu reference cuda" doc:"what runs the compiled graphs"`
	Threads   int          `yaml:"threads" check:"positive" doc:"threads to use, all cores by default; results do not depend on it"`
	Memory    config.Bytes `yaml:"memory" doc:"budget for stored states, beyond which they are recomputed; a share of the machine's by default"`
}

type compareKeys struct {
	Methods config.Node `yaml:"methods" doc:"a list of method names, which keep the keys of method that apply to them, or of whole method blocks"`
	Vary    config.Node `yaml:"vary" doc:"a map from key paths to lists of values, as in {method.inflation: [1.01, 1.05]}; every combination runs"`
	Seeds   int         `yaml:"seeds" check:"positive" doc:"how many seeds to run, counting up from seed"`
}

// Reckon runs data assimilation experiments that are described in YAML files. See "reckon --help".
package main

import "github.com/reckon-da/reckon/cmd/reckon/app"

func main() { app.Main() }

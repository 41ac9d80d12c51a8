module @jit_ks2d attributes {mhlo.num_partitions = 1 : i32, mhlo.num_replicas = 1 : i32} {
  func.func public @main(%arg0: tensor<100x100xf64> loc("u")) -> (tensor<100x100xf64> {jax.result_info = "result"}) {
    %0 = stablehlo.iota dim = 0 : tensor<51xf64>
    %cst = stablehlo.constant dense<1.000000e+00> : tensor<f64>
    %1 = stablehlo.broadcast_in_dim %cst, dims = [] : (tensor<f64>) -> tensor<51xf64>
    %2 = stablehlo.divide %0, %1 : tensor<51xf64>
    %3 = stablehlo.iota dim = 0 : tensor<100xf64>
    %cst_0 = stablehlo.constant dense<5.000000e+01> : tensor<f64>
    %4 = stablehlo.broadcast_in_dim %cst_0, dims = [] : (tensor<f64>) -> tensor<100xf64>
    %5 = stablehlo.add %3, %4 : tensor<100xf64>
    %c = stablehlo.constant dense<100> : tensor<i64>
    %6 = call @remainder(%5, %c) : (tensor<100xf64>, tensor<i64>) -> tensor<100xf64>
    %cst_1 = stablehlo.constant dense<5.000000e+01> : tensor<f64>
    %7 = stablehlo.broadcast_in_dim %cst_1, dims = [] : (tensor<f64>) -> tensor<100xf64>
    %8 = stablehlo.subtract %6, %7 : tensor<100xf64>
    %cst_2 = stablehlo.constant dense<1.000000e+00> : tensor<f64>
    %9 = stablehlo.broadcast_in_dim %cst_2, dims = [] : (tensor<f64>) -> tensor<100xf64>
    %10 = stablehlo.divide %8, %9 : tensor<100xf64>
    %11 = stablehlo.broadcast_in_dim %10, dims = [0] : (tensor<100xf64>) -> tensor<100x51xf64>
    %12 = stablehlo.broadcast_in_dim %2, dims = [1] : (tensor<51xf64>) -> tensor<100x51xf64>
    %13 = stablehlo.broadcast_in_dim %11, dims = [1, 2] : (tensor<100x51xf64>) -> tensor<1x100x51xf64>
    %14 = stablehlo.broadcast_in_dim %12, dims = [1, 2] : (tensor<100x51xf64>) -> tensor<1x100x51xf64>
    %15 = stablehlo.concatenate %13, %14, dim = 0 : (tensor<1x100x51xf64>, tensor<1x100x51xf64>) -> tensor<2x100x51xf64>
    %cst_3 = stablehlo.constant dense<0.20943951023931953> : tensor<f64>
    %16 = stablehlo.broadcast_in_dim %cst_3, dims = [] : (tensor<f64>) -> tensor<2x100x51xf64>
    %17 = stablehlo.multiply %16, %15 : tensor<2x100x51xf64>
    %18 = stablehlo.convert %17 : (tensor<2x100x51xf64>) -> tensor<2x100x51xcomplex<f64>>
    %cst_4 = stablehlo.constant dense<(0.000000e+00,1.000000e+00)> : tensor<complex<f64>>
    %19 = stablehlo.broadcast_in_dim %cst_4, dims = [] : (tensor<complex<f64>>) -> tensor<2x100x51xcomplex<f64>>
    %20 = stablehlo.multiply %19, %18 : tensor<2x100x51xcomplex<f64>>
    %21 = stablehlo.multiply %20, %20 : tensor<2x100x51xcomplex<f64>>
    %cst_5 = stablehlo.constant dense<(0.000000e+00,0.000000e+00)> : tensor<complex<f64>>
    %22 = stablehlo.reduce(%21 init: %cst_5) applies stablehlo.add across dimensions = [0] : (tensor<2x100x51xcomplex<f64>>, tensor<complex<f64>>) -> tensor<100x51xcomplex<f64>>
    %23 = stablehlo.broadcast_in_dim %22, dims = [1, 2] : (tensor<100x51xcomplex<f64>>) -> tensor<1x100x51xcomplex<f64>>
    %cst_6 = stablehlo.constant dense<(-1.000000e+00,0.000000e+00)> : tensor<complex<f64>>
    %24 = stablehlo.broadcast_in_dim %cst_6, dims = [] : (tensor<complex<f64>>) -> tensor<1x100x51xcomplex<f64>>
    %25 = stablehlo.multiply %24, %23 : tensor<1x100x51xcomplex<f64>>
    %26 = stablehlo.multiply %20, %20 : tensor<2x100x51xcomplex<f64>>
    %27 = stablehlo.multiply %26, %26 : tensor<2x100x51xcomplex<f64>>
    %cst_7 = stablehlo.constant dense<(0.000000e+00,0.000000e+00)> : tensor<complex<f64>>
    %28 = stablehlo.reduce(%27 init: %cst_7) applies stablehlo.add across dimensions = [0] : (tensor<2x100x51xcomplex<f64>>, tensor<complex<f64>>) -> tensor<100x51xcomplex<f64>>
    %29 = stablehlo.broadcast_in_dim %28, dims = [1, 2] : (tensor<100x51xcomplex<f64>>) -> tensor<1x100x51xcomplex<f64>>
    %cst_8 = stablehlo.constant dense<(1.000000e+00,0.000000e+00)> : tensor<complex<f64>>
    %30 = stablehlo.broadcast_in_dim %cst_8, dims = [] : (tensor<complex<f64>>) -> tensor<1x100x51xcomplex<f64>>
    %31 = stablehlo.multiply %30, %29 : tensor<1x100x51xcomplex<f64>>
    %32 = stablehlo.subtract %25, %31 : tensor<1x100x51xcomplex<f64>>
    %33 = stablehlo.iota dim = 0 : tensor<51xf64>
    %cst_9 = stablehlo.constant dense<1.000000e+00> : tensor<f64>
    %34 = stablehlo.broadcast_in_dim %cst_9, dims = [] : (tensor<f64>) -> tensor<51xf64>
    %35 = stablehlo.divide %33, %34 : tensor<51xf64>
    %36 = stablehlo.iota dim = 0 : tensor<100xf64>
    %cst_10 = stablehlo.constant dense<5.000000e+01> : tensor<f64>
    %37 = stablehlo.broadcast_in_dim %cst_10, dims = [] : (tensor<f64>) -> tensor<100xf64>
    %38 = stablehlo.add %36, %37 : tensor<100xf64>
    %c_11 = stablehlo.constant dense<100> : tensor<i64>
    %39 = call @remainder(%38, %c_11) : (tensor<100xf64>, tensor<i64>) -> tensor<100xf64>
    %cst_12 = stablehlo.constant dense<5.000000e+01> : tensor<f64>
    %40 = stablehlo.broadcast_in_dim %cst_12, dims = [] : (tensor<f64>) -> tensor<100xf64>
    %41 = stablehlo.subtract %39, %40 : tensor<100xf64>
    %cst_13 = stablehlo.constant dense<1.000000e+00> : tensor<f64>
    %42 = stablehlo.broadcast_in_dim %cst_13, dims = [] : (tensor<f64>) -> tensor<100xf64>
    %43 = stablehlo.divide %41, %42 : tensor<100xf64>
    %44 = stablehlo.broadcast_in_dim %43, dims = [0] : (tensor<100xf64>) -> tensor<100x51xf64>
    %45 = stablehlo.broadcast_in_dim %35, dims = [1] : (tensor<51xf64>) -> tensor<100x51xf64>
    %46 = stablehlo.broadcast_in_dim %44, dims = [1, 2] : (tensor<100x51xf64>) -> tensor<1x100x51xf64>
    %47 = stablehlo.broadcast_in_dim %45, dims = [1, 2] : (tensor<100x51xf64>) -> tensor<1x100x51xf64>
    %48 = stablehlo.concatenate %46, %47, dim = 0 : (tensor<1x100x51xf64>, tensor<1x100x51xf64>) -> tensor<2x100x51xf64>
    %49 = stablehlo.slice %48 [0:1, 0:100, 0:51] : (tensor<2x100x51xf64>) -> tensor<1x100x51xf64>
    %50 = stablehlo.reshape %49 : (tensor<1x100x51xf64>) -> tensor<100x51xf64>
    %51 = stablehlo.abs %50 : tensor<100x51xf64>
    %cst_14 = stablehlo.constant dense<32.333333333333329> : tensor<f64>
    %52 = stablehlo.broadcast_in_dim %cst_14, dims = [] : (tensor<f64>) -> tensor<100x51xf64>
    %53 = stablehlo.compare LE, %51, %52, FLOAT : (tensor<100x51xf64>, tensor<100x51xf64>) -> tensor<100x51xi1>
    %c_15 = stablehlo.constant dense<true> : tensor<i1>
    %54 = stablehlo.broadcast_in_dim %c_15, dims = [] : (tensor<i1>) -> tensor<100x51xi1>
    %55 = stablehlo.and %54, %53 : tensor<100x51xi1>
    %56 = stablehlo.slice %48 [1:2, 0:100, 0:51] : (tensor<2x100x51xf64>) -> tensor<1x100x51xf64>
    %57 = stablehlo.reshape %56 : (tensor<1x100x51xf64>) -> tensor<100x51xf64>
    %58 = stablehlo.abs %57 : tensor<100x51xf64>
    %cst_16 = stablehlo.constant dense<32.333333333333329> : tensor<f64>
    %59 = stablehlo.broadcast_in_dim %cst_16, dims = [] : (tensor<f64>) -> tensor<100x51xf64>
    %60 = stablehlo.compare LE, %58, %59, FLOAT : (tensor<100x51xf64>, tensor<100x51xf64>) -> tensor<100x51xi1>
    %61 = stablehlo.and %55, %60 : tensor<100x51xi1>
    %62 = stablehlo.broadcast_in_dim %61, dims = [1, 2] : (tensor<100x51xi1>) -> tensor<1x100x51xi1>
    %cst_17 = stablehlo.constant dense<(1.500000e-01,0.000000e+00)> : tensor<complex<f64>>
    %63 = stablehlo.broadcast_in_dim %cst_17, dims = [] : (tensor<complex<f64>>) -> tensor<1x100x51xcomplex<f64>>
    %64 = stablehlo.multiply %63, %32 : tensor<1x100x51xcomplex<f64>>
    %65 = stablehlo.exponential %64 : tensor<1x100x51xcomplex<f64>>
    %66 = stablehlo.iota dim = 0 : tensor<16xi64>
    %c_18 = stablehlo.constant dense<1> : tensor<i64>
    %67 = stablehlo.broadcast_in_dim %c_18, dims = [] : (tensor<i64>) -> tensor<16xi64>
    %68 = stablehlo.add %67, %66 : tensor<16xi64>
    %69 = stablehlo.convert %68 : (tensor<16xi64>) -> tensor<16xf64>
    %cst_19 = stablehlo.constant dense<5.000000e-01> : tensor<f64>
    %70 = stablehlo.broadcast_in_dim %cst_19, dims = [] : (tensor<f64>) -> tensor<16xf64>
    %71 = stablehlo.subtract %69, %70 : tensor<16xf64>
    %72 = stablehlo.convert %71 : (tensor<16xf64>) -> tensor<16xcomplex<f64>>
    %cst_20 = stablehlo.constant dense<(0.000000e+00,6.2831853071795862)> : tensor<complex<f64>>
    %73 = stablehlo.broadcast_in_dim %cst_20, dims = [] : (tensor<complex<f64>>) -> tensor<16xcomplex<f64>>
    %74 = stablehlo.multiply %73, %72 : tensor<16xcomplex<f64>>
    %cst_21 = stablehlo.constant dense<(1.600000e+01,0.000000e+00)> : tensor<complex<f64>>
    %75 = stablehlo.broadcast_in_dim %cst_21, dims = [] : (tensor<complex<f64>>) -> tensor<16xcomplex<f64>>
    %76 = stablehlo.divide %74, %75 : tensor<16xcomplex<f64>>
    %77 = stablehlo.exponential %76 : tensor<16xcomplex<f64>>
    %cst_22 = stablehlo.constant dense<(1.500000e-01,0.000000e+00)> : tensor<complex<f64>>
    %78 = stablehlo.broadcast_in_dim %cst_22, dims = [] : (tensor<complex<f64>>) -> tensor<1x100x51xcomplex<f64>>
    %79 = stablehlo.multiply %32, %78 : tensor<1x100x51xcomplex<f64>>
    %80 = stablehlo.real %79 : (tensor<1x100x51xcomplex<f64>>) -> tensor<1x100x51xf64>
    %cst_23 = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %81 = stablehlo.broadcast_in_dim %cst_23, dims = [] : (tensor<f64>) -> tensor<1x100x51xf64>
    %c_24 = stablehlo.constant dense<0> : tensor<i64>
    %82:5 = stablehlo.while(%iterArg = %77, %iterArg_42 = %79, %iterArg_43 = %c_24, %iterArg_44 = %81, %iterArg_45 = %81) : tensor<16xcomplex<f64>>, tensor<1x100x51xcomplex<f64>>, tensor<i64>, tensor<1x100x51xf64>, tensor<1x100x51xf64>
    cond {
      %c_46 = stablehlo.constant dense<16> : tensor<i64>
      %154 = stablehlo.compare LT, %iterArg_43, %c_46, SIGNED : (tensor<i64>, tensor<i64>) -> tensor<i1>
      stablehlo.return %154 : tensor<i1>
    } do {
      %154 = func.call @dynamic_index_in_dim(%iterArg, %iterArg_43) : (tensor<16xcomplex<f64>>, tensor<i64>) -> tensor<complex<f64>>
      %155:2 = func.call @closed_call(%iterArg_42, %iterArg_44, %iterArg_45, %154) : (tensor<1x100x51xcomplex<f64>>, tensor<1x100x51xf64>, tensor<1x100x51xf64>, tensor<complex<f64>>) -> (tensor<1x100x51xf64>, tensor<1x100x51xf64>)
      %c_46 = stablehlo.constant dense<1> : tensor<i64>
      %156 = stablehlo.add %iterArg_43, %c_46 : tensor<i64>
      stablehlo.return %iterArg, %iterArg_42, %156, %155#0, %155#1 : tensor<16xcomplex<f64>>, tensor<1x100x51xcomplex<f64>>, tensor<i64>, tensor<1x100x51xf64>, tensor<1x100x51xf64>
    }
    %cst_25 = stablehlo.constant dense<1.600000e+01> : tensor<f64>
    %83 = stablehlo.broadcast_in_dim %cst_25, dims = [] : (tensor<f64>) -> tensor<1x100x51xf64>
    %84 = stablehlo.divide %82#3, %83 : tensor<1x100x51xf64>
    %cst_26 = stablehlo.constant dense<1.600000e+01> : tensor<f64>
    %85 = stablehlo.broadcast_in_dim %cst_26, dims = [] : (tensor<f64>) -> tensor<1x100x51xf64>
    %86 = stablehlo.divide %82#4, %85 : tensor<1x100x51xf64>
    %cst_27 = stablehlo.constant dense<1.500000e-01> : tensor<f64>
    %87 = stablehlo.broadcast_in_dim %cst_27, dims = [] : (tensor<f64>) -> tensor<1x100x51xf64>
    %88 = stablehlo.multiply %87, %84 : tensor<1x100x51xf64>
    %cst_28 = stablehlo.constant dense<1.500000e-01> : tensor<f64>
    %89 = stablehlo.broadcast_in_dim %cst_28, dims = [] : (tensor<f64>) -> tensor<1x100x51xf64>
    %90 = stablehlo.multiply %89, %86 : tensor<1x100x51xf64>
    %91 = stablehlo.broadcast_in_dim %arg0, dims = [1, 2] : (tensor<100x100xf64>) -> tensor<1x100x100xf64>
    %92 = call @fft(%91) : (tensor<1x100x100xf64>) -> tensor<1x100x51xcomplex<f64>>
    %93 = stablehlo.broadcast_in_dim %20, dims = [1, 2, 3] : (tensor<2x100x51xcomplex<f64>>) -> tensor<1x2x100x51xcomplex<f64>>
    %94 = stablehlo.broadcast_in_dim %92, dims = [0, 2, 3] : (tensor<1x100x51xcomplex<f64>>) -> tensor<1x1x100x51xcomplex<f64>>
    %95 = stablehlo.broadcast_in_dim %94, dims = [0, 1, 2, 3] : (tensor<1x1x100x51xcomplex<f64>>) -> tensor<1x2x100x51xcomplex<f64>>
    %96 = stablehlo.multiply %93, %95 : tensor<1x2x100x51xcomplex<f64>>
    %97 = stablehlo.convert %62 : (tensor<1x100x51xi1>) -> tensor<1x100x51xcomplex<f64>>
    %98 = stablehlo.broadcast_in_dim %97, dims = [1, 2, 3] : (tensor<1x100x51xcomplex<f64>>) -> tensor<1x1x100x51xcomplex<f64>>
    %99 = stablehlo.broadcast_in_dim %98, dims = [0, 1, 2, 3] : (tensor<1x1x100x51xcomplex<f64>>) -> tensor<1x2x100x51xcomplex<f64>>
    %100 = stablehlo.multiply %99, %96 : tensor<1x2x100x51xcomplex<f64>>
    %c_29 = stablehlo.constant dense<0> : tensor<i64>
    %101 = call @_pad(%100, %c_29) : (tensor<1x2x100x51xcomplex<f64>>, tensor<i64>) -> tensor<1x2x100x51xcomplex<f64>>
    %102 = call @fft_0(%101) : (tensor<1x2x100x51xcomplex<f64>>) -> tensor<1x2x100x100xf64>
    %103 = stablehlo.multiply %102, %102 : tensor<1x2x100x100xf64>
    %cst_30 = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %104 = stablehlo.reduce(%103 init: %cst_30) applies stablehlo.add across dimensions = [1] : (tensor<1x2x100x100xf64>, tensor<f64>) -> tensor<1x100x100xf64>
    %cst_31 = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %105 = stablehlo.reduce(%104 init: %cst_31) applies stablehlo.add across dimensions = [1, 2] : (tensor<1x100x100xf64>, tensor<f64>) -> tensor<1xf64>
    %cst_32 = stablehlo.constant dense<1.000000e+04> : tensor<f64>
    %106 = stablehlo.broadcast_in_dim %cst_32, dims = [] : (tensor<f64>) -> tensor<1xf64>
    %107 = stablehlo.divide %105, %106 : tensor<1xf64>
    %108 = stablehlo.broadcast_in_dim %107, dims = [0] : (tensor<1xf64>) -> tensor<1x1x1xf64>
    %109 = stablehlo.broadcast_in_dim %108, dims = [0, 1, 2] : (tensor<1x1x1xf64>) -> tensor<1x100x100xf64>
    %110 = stablehlo.subtract %104, %109 : tensor<1x100x100xf64>
    %111 = call @fft(%110) : (tensor<1x100x100xf64>) -> tensor<1x100x51xcomplex<f64>>
    %112 = stablehlo.convert %62 : (tensor<1x100x51xi1>) -> tensor<1x100x51xcomplex<f64>>
    %113 = stablehlo.multiply %112, %111 : tensor<1x100x51xcomplex<f64>>
    %cst_33 = stablehlo.constant dense<(5.000000e-01,0.000000e+00)> : tensor<complex<f64>>
    %114 = stablehlo.broadcast_in_dim %cst_33, dims = [] : (tensor<complex<f64>>) -> tensor<1x100x51xcomplex<f64>>
    %115 = stablehlo.multiply %114, %113 : tensor<1x100x51xcomplex<f64>>
    %cst_34 = stablehlo.constant dense<(-1.000000e+00,0.000000e+00)> : tensor<complex<f64>>
    %116 = stablehlo.broadcast_in_dim %cst_34, dims = [] : (tensor<complex<f64>>) -> tensor<1x100x51xcomplex<f64>>
    %117 = stablehlo.multiply %116, %115 : tensor<1x100x51xcomplex<f64>>
    %118 = stablehlo.multiply %65, %92 : tensor<1x100x51xcomplex<f64>>
    %119 = stablehlo.convert %88 : (tensor<1x100x51xf64>) -> tensor<1x100x51xcomplex<f64>>
    %120 = stablehlo.multiply %119, %117 : tensor<1x100x51xcomplex<f64>>
    %121 = stablehlo.add %118, %120 : tensor<1x100x51xcomplex<f64>>
    %122 = stablehlo.broadcast_in_dim %20, dims = [1, 2, 3] : (tensor<2x100x51xcomplex<f64>>) -> tensor<1x2x100x51xcomplex<f64>>
    %123 = stablehlo.broadcast_in_dim %121, dims = [0, 2, 3] : (tensor<1x100x51xcomplex<f64>>) -> tensor<1x1x100x51xcomplex<f64>>
    %124 = stablehlo.broadcast_in_dim %123, dims = [0, 1, 2, 3] : (tensor<1x1x100x51xcomplex<f64>>) -> tensor<1x2x100x51xcomplex<f64>>
    %125 = stablehlo.multiply %122, %124 : tensor<1x2x100x51xcomplex<f64>>
    %126 = stablehlo.convert %62 : (tensor<1x100x51xi1>) -> tensor<1x100x51xcomplex<f64>>
    %127 = stablehlo.broadcast_in_dim %126, dims = [1, 2, 3] : (tensor<1x100x51xcomplex<f64>>) -> tensor<1x1x100x51xcomplex<f64>>
    %128 = stablehlo.broadcast_in_dim %127, dims = [0, 1, 2, 3] : (tensor<1x1x100x51xcomplex<f64>>) -> tensor<1x2x100x51xcomplex<f64>>
    %129 = stablehlo.multiply %128, %125 : tensor<1x2x100x51xcomplex<f64>>
    %c_35 = stablehlo.constant dense<0> : tensor<i64>
    %130 = call @_pad(%129, %c_35) : (tensor<1x2x100x51xcomplex<f64>>, tensor<i64>) -> tensor<1x2x100x51xcomplex<f64>>
    %131 = call @fft_0(%130) : (tensor<1x2x100x51xcomplex<f64>>) -> tensor<1x2x100x100xf64>
    %132 = stablehlo.multiply %131, %131 : tensor<1x2x100x100xf64>
    %cst_36 = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %133 = stablehlo.reduce(%132 init: %cst_36) applies stablehlo.add across dimensions = [1] : (tensor<1x2x100x100xf64>, tensor<f64>) -> tensor<1x100x100xf64>
    %cst_37 = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %134 = stablehlo.reduce(%133 init: %cst_37) applies stablehlo.add across dimensions = [1, 2] : (tensor<1x100x100xf64>, tensor<f64>) -> tensor<1xf64>
    %cst_38 = stablehlo.constant dense<1.000000e+04> : tensor<f64>
    %135 = stablehlo.broadcast_in_dim %cst_38, dims = [] : (tensor<f64>) -> tensor<1xf64>
    %136 = stablehlo.divide %134, %135 : tensor<1xf64>
    %137 = stablehlo.broadcast_in_dim %136, dims = [0] : (tensor<1xf64>) -> tensor<1x1x1xf64>
    %138 = stablehlo.broadcast_in_dim %137, dims = [0, 1, 2] : (tensor<1x1x1xf64>) -> tensor<1x100x100xf64>
    %139 = stablehlo.subtract %133, %138 : tensor<1x100x100xf64>
    %140 = call @fft(%139) : (tensor<1x100x100xf64>) -> tensor<1x100x51xcomplex<f64>>
    %141 = stablehlo.convert %62 : (tensor<1x100x51xi1>) -> tensor<1x100x51xcomplex<f64>>
    %142 = stablehlo.multiply %141, %140 : tensor<1x100x51xcomplex<f64>>
    %cst_39 = stablehlo.constant dense<(5.000000e-01,0.000000e+00)> : tensor<complex<f64>>
    %143 = stablehlo.broadcast_in_dim %cst_39, dims = [] : (tensor<complex<f64>>) -> tensor<1x100x51xcomplex<f64>>
    %144 = stablehlo.multiply %143, %142 : tensor<1x100x51xcomplex<f64>>
    %cst_40 = stablehlo.constant dense<(-1.000000e+00,0.000000e+00)> : tensor<complex<f64>>
    %145 = stablehlo.broadcast_in_dim %cst_40, dims = [] : (tensor<complex<f64>>) -> tensor<1x100x51xcomplex<f64>>
    %146 = stablehlo.multiply %145, %144 : tensor<1x100x51xcomplex<f64>>
    %147 = stablehlo.subtract %146, %117 : tensor<1x100x51xcomplex<f64>>
    %148 = stablehlo.convert %90 : (tensor<1x100x51xf64>) -> tensor<1x100x51xcomplex<f64>>
    %149 = stablehlo.multiply %148, %147 : tensor<1x100x51xcomplex<f64>>
    %150 = stablehlo.add %121, %149 : tensor<1x100x51xcomplex<f64>>
    %c_41 = stablehlo.constant dense<0> : tensor<i64>
    %151 = call @_pad_1(%150, %c_41) : (tensor<1x100x51xcomplex<f64>>, tensor<i64>) -> tensor<1x100x51xcomplex<f64>>
    %152 = call @fft_2(%151) : (tensor<1x100x51xcomplex<f64>>) -> tensor<1x100x100xf64>
    %153 = stablehlo.reshape %152 : (tensor<1x100x100xf64>) -> tensor<100x100xf64>
    return %153 : tensor<100x100xf64>
  }
  func.func private @remainder(%arg0: tensor<100xf64>, %arg1: tensor<i64>) -> tensor<100xf64> {
    %0 = stablehlo.convert %arg1 : (tensor<i64>) -> tensor<f64>
    %1 = stablehlo.broadcast_in_dim %0, dims = [] : (tensor<f64>) -> tensor<100xf64>
    %2 = stablehlo.remainder %arg0, %1 : tensor<100xf64>
    %cst = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %3 = stablehlo.broadcast_in_dim %cst, dims = [] : (tensor<f64>) -> tensor<100xf64>
    %4 = stablehlo.compare NE, %2, %3, FLOAT : (tensor<100xf64>, tensor<100xf64>) -> tensor<100xi1>
    %cst_0 = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %5 = stablehlo.broadcast_in_dim %cst_0, dims = [] : (tensor<f64>) -> tensor<100xf64>
    %6 = stablehlo.compare LT, %2, %5, FLOAT : (tensor<100xf64>, tensor<100xf64>) -> tensor<100xi1>
    %cst_1 = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %7 = stablehlo.compare LT, %0, %cst_1, FLOAT : (tensor<f64>, tensor<f64>) -> tensor<i1>
    %8 = stablehlo.broadcast_in_dim %7, dims = [] : (tensor<i1>) -> tensor<100xi1>
    %9 = stablehlo.compare NE, %6, %8, UNSIGNED : (tensor<100xi1>, tensor<100xi1>) -> tensor<100xi1>
    %10 = stablehlo.and %9, %4 : tensor<100xi1>
    %11 = stablehlo.broadcast_in_dim %0, dims = [] : (tensor<f64>) -> tensor<100xf64>
    %12 = stablehlo.add %2, %11 : tensor<100xf64>
    %13 = stablehlo.select %10, %12, %2 : tensor<100xi1>, tensor<100xf64>
    return %13 : tensor<100xf64>
  }
  func.func private @dynamic_index_in_dim(%arg0: tensor<16xcomplex<f64>>, %arg1: tensor<i64>) -> tensor<complex<f64>> {
    %0 = stablehlo.dynamic_slice %arg0, %arg1, sizes = [1] : (tensor<16xcomplex<f64>>, tensor<i64>) -> tensor<1xcomplex<f64>>
    %1 = stablehlo.reshape %0 : (tensor<1xcomplex<f64>>) -> tensor<complex<f64>>
    return %1 : tensor<complex<f64>>
  }
  func.func private @closed_call(%arg0: tensor<1x100x51xcomplex<f64>>, %arg1: tensor<1x100x51xf64>, %arg2: tensor<1x100x51xf64>, %arg3: tensor<complex<f64>>) -> (tensor<1x100x51xf64>, tensor<1x100x51xf64>) {
    %cst = stablehlo.constant dense<(1.000000e+00,0.000000e+00)> : tensor<complex<f64>>
    %0 = stablehlo.multiply %cst, %arg3 : tensor<complex<f64>>
    %1 = stablehlo.convert %0 : tensor<complex<f64>>
    %2 = stablehlo.broadcast_in_dim %1, dims = [] : (tensor<complex<f64>>) -> tensor<1x100x51xcomplex<f64>>
    %3 = stablehlo.add %2, %arg0 : tensor<1x100x51xcomplex<f64>>
    %4 = stablehlo.exponential %3 : tensor<1x100x51xcomplex<f64>>
    %cst_0 = stablehlo.constant dense<(1.000000e+00,0.000000e+00)> : tensor<complex<f64>>
    %5 = stablehlo.broadcast_in_dim %cst_0, dims = [] : (tensor<complex<f64>>) -> tensor<1x100x51xcomplex<f64>>
    %6 = stablehlo.subtract %4, %5 : tensor<1x100x51xcomplex<f64>>
    %7 = stablehlo.divide %6, %3 : tensor<1x100x51xcomplex<f64>>
    %8 = stablehlo.real %7 : (tensor<1x100x51xcomplex<f64>>) -> tensor<1x100x51xf64>
    %cst_1 = stablehlo.constant dense<(1.000000e+00,0.000000e+00)> : tensor<complex<f64>>
    %9 = stablehlo.broadcast_in_dim %cst_1, dims = [] : (tensor<complex<f64>>) -> tensor<1x100x51xcomplex<f64>>
    %10 = stablehlo.subtract %4, %9 : tensor<1x100x51xcomplex<f64>>
    %11 = stablehlo.subtract %10, %3 : tensor<1x100x51xcomplex<f64>>
    %12 = stablehlo.multiply %3, %3 : tensor<1x100x51xcomplex<f64>>
    %13 = stablehlo.divide %11, %12 : tensor<1x100x51xcomplex<f64>>
    %14 = stablehlo.real %13 : (tensor<1x100x51xcomplex<f64>>) -> tensor<1x100x51xf64>
    %15 = stablehlo.add %arg1, %8 : tensor<1x100x51xf64>
    %16 = stablehlo.add %arg2, %14 : tensor<1x100x51xf64>
    return %15, %16 : tensor<1x100x51xf64>, tensor<1x100x51xf64>
  }
  func.func private @fft(%arg0: tensor<1x100x100xf64>) -> tensor<1x100x51xcomplex<f64>> {
    %0 = stablehlo.fft %arg0, type = RFFT, length = [100, 100] : (tensor<1x100x100xf64>) -> tensor<1x100x51xcomplex<f64>>
    return %0 : tensor<1x100x51xcomplex<f64>>
  }
  func.func private @_pad(%arg0: tensor<1x2x100x51xcomplex<f64>>, %arg1: tensor<i64>) -> tensor<1x2x100x51xcomplex<f64>> {
    %0 = stablehlo.convert %arg1 : (tensor<i64>) -> tensor<complex<f64>>
    %1 = stablehlo.pad %arg0, %0, low = [0, 0, 0, 0], high = [0, 0, 0, 0], interior = [0, 0, 0, 0] : (tensor<1x2x100x51xcomplex<f64>>, tensor<complex<f64>>) -> tensor<1x2x100x51xcomplex<f64>>
    return %1 : tensor<1x2x100x51xcomplex<f64>>
  }
  func.func private @fft_0(%arg0: tensor<1x2x100x51xcomplex<f64>>) -> tensor<1x2x100x100xf64> {
    %0 = stablehlo.fft %arg0, type = IRFFT, length = [100, 100] : (tensor<1x2x100x51xcomplex<f64>>) -> tensor<1x2x100x100xf64>
    return %0 : tensor<1x2x100x100xf64>
  }
  func.func private @_pad_1(%arg0: tensor<1x100x51xcomplex<f64>>, %arg1: tensor<i64>) -> tensor<1x100x51xcomplex<f64>> {
    %0 = stablehlo.convert %arg1 : (tensor<i64>) -> tensor<complex<f64>>
    %1 = stablehlo.pad %arg0, %0, low = [0, 0, 0], high = [0, 0, 0], interior = [0, 0, 0] : (tensor<1x100x51xcomplex<f64>>, tensor<complex<f64>>) -> tensor<1x100x51xcomplex<f64>>
    return %1 : tensor<1x100x51xcomplex<f64>>
  }
  func.func private @fft_2(%arg0: tensor<1x100x51xcomplex<f64>>) -> tensor<1x100x100xf64> {
    %0 = stablehlo.fft %arg0, type = IRFFT, length = [100, 100] : (tensor<1x100x51xcomplex<f64>>) -> tensor<1x100x100xf64>
    return %0 : tensor<1x100x100xf64>
  }
}

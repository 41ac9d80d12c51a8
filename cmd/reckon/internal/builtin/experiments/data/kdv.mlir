module @jit_kdv attributes {mhlo.num_partitions = 1 : i32, mhlo.num_replicas = 1 : i32} {
  func.func public @main(%arg0: tensor<400xf64> loc("u")) -> (tensor<400xf64> {jax.result_info = "result"}) {
    %0 = stablehlo.iota dim = 0 : tensor<201xf64>
    %cst = stablehlo.constant dense<1.000000e+00> : tensor<f64>
    %1 = stablehlo.broadcast_in_dim %cst, dims = [] : (tensor<f64>) -> tensor<201xf64>
    %2 = stablehlo.divide %0, %1 : tensor<201xf64>
    %3 = stablehlo.iota dim = 0 : tensor<400xf64>
    %cst_0 = stablehlo.constant dense<2.000000e+02> : tensor<f64>
    %4 = stablehlo.broadcast_in_dim %cst_0, dims = [] : (tensor<f64>) -> tensor<400xf64>
    %5 = stablehlo.add %3, %4 : tensor<400xf64>
    %c = stablehlo.constant dense<400> : tensor<i64>
    %6 = call @remainder(%5, %c) : (tensor<400xf64>, tensor<i64>) -> tensor<400xf64>
    %cst_1 = stablehlo.constant dense<2.000000e+02> : tensor<f64>
    %7 = stablehlo.broadcast_in_dim %cst_1, dims = [] : (tensor<f64>) -> tensor<400xf64>
    %8 = stablehlo.subtract %6, %7 : tensor<400xf64>
    %cst_2 = stablehlo.constant dense<1.000000e+00> : tensor<f64>
    %9 = stablehlo.broadcast_in_dim %cst_2, dims = [] : (tensor<f64>) -> tensor<400xf64>
    %10 = stablehlo.divide %8, %9 : tensor<400xf64>
    %11 = stablehlo.broadcast_in_dim %2, dims = [1] : (tensor<201xf64>) -> tensor<1x201xf64>
    %cst_3 = stablehlo.constant dense<0.20943951023931953> : tensor<f64>
    %12 = stablehlo.broadcast_in_dim %cst_3, dims = [] : (tensor<f64>) -> tensor<1x201xf64>
    %13 = stablehlo.multiply %12, %11 : tensor<1x201xf64>
    %14 = stablehlo.convert %13 : (tensor<1x201xf64>) -> tensor<1x201xcomplex<f64>>
    %cst_4 = stablehlo.constant dense<(0.000000e+00,1.000000e+00)> : tensor<complex<f64>>
    %15 = stablehlo.broadcast_in_dim %cst_4, dims = [] : (tensor<complex<f64>>) -> tensor<1x201xcomplex<f64>>
    %16 = stablehlo.multiply %15, %14 : tensor<1x201xcomplex<f64>>
    %cst_5 = stablehlo.constant dense<1.000000e+00> : tensor<f64>
    %17 = stablehlo.broadcast_in_dim %cst_5, dims = [] : (tensor<f64>) -> tensor<1xf64>
    %cst_6 = stablehlo.constant dense<1.000000e+00> : tensor<f64>
    %18 = stablehlo.broadcast_in_dim %cst_6, dims = [] : (tensor<f64>) -> tensor<1xf64>
    %19 = stablehlo.multiply %18, %17 : tensor<1xf64>
    %20 = stablehlo.multiply %16, %16 : tensor<1x201xcomplex<f64>>
    %cst_7 = stablehlo.constant dense<(0.000000e+00,0.000000e+00)> : tensor<complex<f64>>
    %21 = stablehlo.reduce(%20 init: %cst_7) applies stablehlo.add across dimensions = [0] : (tensor<1x201xcomplex<f64>>, tensor<complex<f64>>) -> tensor<201xcomplex<f64>>
    %22 = stablehlo.broadcast_in_dim %21, dims = [1] : (tensor<201xcomplex<f64>>) -> tensor<1x201xcomplex<f64>>
    %cst_8 = stablehlo.constant dense<(0.000000e+00,0.000000e+00)> : tensor<complex<f64>>
    %23 = stablehlo.broadcast_in_dim %cst_8, dims = [] : (tensor<complex<f64>>) -> tensor<1x201xcomplex<f64>>
    %24 = stablehlo.multiply %23, %22 : tensor<1x201xcomplex<f64>>
    %25 = stablehlo.multiply %16, %16 : tensor<1x201xcomplex<f64>>
    %26 = stablehlo.multiply %25, %16 : tensor<1x201xcomplex<f64>>
    %27 = stablehlo.convert %19 : (tensor<1xf64>) -> tensor<1xcomplex<f64>>
    %28 = stablehlo.convert %26 : tensor<1x201xcomplex<f64>>
    %29 = stablehlo.dot_general %27, %28, contracting_dims = [0] x [0], precision = [DEFAULT, DEFAULT] : (tensor<1xcomplex<f64>>, tensor<1x201xcomplex<f64>>) -> tensor<201xcomplex<f64>>
    %30 = stablehlo.broadcast_in_dim %29, dims = [1] : (tensor<201xcomplex<f64>>) -> tensor<1x201xcomplex<f64>>
    %31 = stablehlo.negate %30 : tensor<1x201xcomplex<f64>>
    %32 = stablehlo.multiply %16, %16 : tensor<1x201xcomplex<f64>>
    %33 = stablehlo.multiply %32, %32 : tensor<1x201xcomplex<f64>>
    %cst_9 = stablehlo.constant dense<(0.000000e+00,0.000000e+00)> : tensor<complex<f64>>
    %34 = stablehlo.reduce(%33 init: %cst_9) applies stablehlo.add across dimensions = [0] : (tensor<1x201xcomplex<f64>>, tensor<complex<f64>>) -> tensor<201xcomplex<f64>>
    %35 = stablehlo.broadcast_in_dim %34, dims = [1] : (tensor<201xcomplex<f64>>) -> tensor<1x201xcomplex<f64>>
    %cst_10 = stablehlo.constant dense<(-1.000000e-02,0.000000e+00)> : tensor<complex<f64>>
    %36 = stablehlo.broadcast_in_dim %cst_10, dims = [] : (tensor<complex<f64>>) -> tensor<1x201xcomplex<f64>>
    %37 = stablehlo.multiply %36, %35 : tensor<1x201xcomplex<f64>>
    %38 = stablehlo.add %24, %31 : tensor<1x201xcomplex<f64>>
    %39 = stablehlo.add %38, %37 : tensor<1x201xcomplex<f64>>
    %40 = stablehlo.iota dim = 0 : tensor<201xf64>
    %cst_11 = stablehlo.constant dense<1.000000e+00> : tensor<f64>
    %41 = stablehlo.broadcast_in_dim %cst_11, dims = [] : (tensor<f64>) -> tensor<201xf64>
    %42 = stablehlo.divide %40, %41 : tensor<201xf64>
    %43 = stablehlo.iota dim = 0 : tensor<400xf64>
    %cst_12 = stablehlo.constant dense<2.000000e+02> : tensor<f64>
    %44 = stablehlo.broadcast_in_dim %cst_12, dims = [] : (tensor<f64>) -> tensor<400xf64>
    %45 = stablehlo.add %43, %44 : tensor<400xf64>
    %c_13 = stablehlo.constant dense<400> : tensor<i64>
    %46 = call @remainder(%45, %c_13) : (tensor<400xf64>, tensor<i64>) -> tensor<400xf64>
    %cst_14 = stablehlo.constant dense<2.000000e+02> : tensor<f64>
    %47 = stablehlo.broadcast_in_dim %cst_14, dims = [] : (tensor<f64>) -> tensor<400xf64>
    %48 = stablehlo.subtract %46, %47 : tensor<400xf64>
    %cst_15 = stablehlo.constant dense<1.000000e+00> : tensor<f64>
    %49 = stablehlo.broadcast_in_dim %cst_15, dims = [] : (tensor<f64>) -> tensor<400xf64>
    %50 = stablehlo.divide %48, %49 : tensor<400xf64>
    %51 = stablehlo.broadcast_in_dim %42, dims = [1] : (tensor<201xf64>) -> tensor<1x201xf64>
    %52 = stablehlo.slice %51 [0:1, 0:201] : (tensor<1x201xf64>) -> tensor<1x201xf64>
    %53 = stablehlo.reshape %52 : (tensor<1x201xf64>) -> tensor<201xf64>
    %54 = stablehlo.abs %53 : tensor<201xf64>
    %cst_16 = stablehlo.constant dense<132.33333333333331> : tensor<f64>
    %55 = stablehlo.broadcast_in_dim %cst_16, dims = [] : (tensor<f64>) -> tensor<201xf64>
    %56 = stablehlo.compare LE, %54, %55, FLOAT : (tensor<201xf64>, tensor<201xf64>) -> tensor<201xi1>
    %c_17 = stablehlo.constant dense<true> : tensor<i1>
    %57 = stablehlo.broadcast_in_dim %c_17, dims = [] : (tensor<i1>) -> tensor<201xi1>
    %58 = stablehlo.and %57, %56 : tensor<201xi1>
    %59 = stablehlo.broadcast_in_dim %58, dims = [1] : (tensor<201xi1>) -> tensor<1x201xi1>
    %cst_18 = stablehlo.constant dense<(1.000000e-02,0.000000e+00)> : tensor<complex<f64>>
    %60 = stablehlo.broadcast_in_dim %cst_18, dims = [] : (tensor<complex<f64>>) -> tensor<1x201xcomplex<f64>>
    %61 = stablehlo.multiply %60, %39 : tensor<1x201xcomplex<f64>>
    %62 = stablehlo.exponential %61 : tensor<1x201xcomplex<f64>>
    %63 = stablehlo.iota dim = 0 : tensor<16xi64>
    %c_19 = stablehlo.constant dense<1> : tensor<i64>
    %64 = stablehlo.broadcast_in_dim %c_19, dims = [] : (tensor<i64>) -> tensor<16xi64>
    %65 = stablehlo.add %64, %63 : tensor<16xi64>
    %66 = stablehlo.convert %65 : (tensor<16xi64>) -> tensor<16xf64>
    %cst_20 = stablehlo.constant dense<5.000000e-01> : tensor<f64>
    %67 = stablehlo.broadcast_in_dim %cst_20, dims = [] : (tensor<f64>) -> tensor<16xf64>
    %68 = stablehlo.subtract %66, %67 : tensor<16xf64>
    %69 = stablehlo.convert %68 : (tensor<16xf64>) -> tensor<16xcomplex<f64>>
    %cst_21 = stablehlo.constant dense<(0.000000e+00,6.2831853071795862)> : tensor<complex<f64>>
    %70 = stablehlo.broadcast_in_dim %cst_21, dims = [] : (tensor<complex<f64>>) -> tensor<16xcomplex<f64>>
    %71 = stablehlo.multiply %70, %69 : tensor<16xcomplex<f64>>
    %cst_22 = stablehlo.constant dense<(1.600000e+01,0.000000e+00)> : tensor<complex<f64>>
    %72 = stablehlo.broadcast_in_dim %cst_22, dims = [] : (tensor<complex<f64>>) -> tensor<16xcomplex<f64>>
    %73 = stablehlo.divide %71, %72 : tensor<16xcomplex<f64>>
    %74 = stablehlo.exponential %73 : tensor<16xcomplex<f64>>
    %cst_23 = stablehlo.constant dense<(1.000000e-02,0.000000e+00)> : tensor<complex<f64>>
    %75 = stablehlo.broadcast_in_dim %cst_23, dims = [] : (tensor<complex<f64>>) -> tensor<1x201xcomplex<f64>>
    %76 = stablehlo.multiply %39, %75 : tensor<1x201xcomplex<f64>>
    %77 = stablehlo.real %76 : (tensor<1x201xcomplex<f64>>) -> tensor<1x201xf64>
    %cst_24 = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %78 = stablehlo.broadcast_in_dim %cst_24, dims = [] : (tensor<f64>) -> tensor<1x201xf64>
    %c_25 = stablehlo.constant dense<0> : tensor<i64>
    %79:5 = stablehlo.while(%iterArg = %74, %iterArg_39 = %76, %iterArg_40 = %c_25, %iterArg_41 = %78, %iterArg_42 = %78) : tensor<16xcomplex<f64>>, tensor<1x201xcomplex<f64>>, tensor<i64>, tensor<1x201xf64>, tensor<1x201xf64>
    cond {
      %c_43 = stablehlo.constant dense<16> : tensor<i64>
      %141 = stablehlo.compare LT, %iterArg_40, %c_43, SIGNED : (tensor<i64>, tensor<i64>) -> tensor<i1>
      stablehlo.return %141 : tensor<i1>
    } do {
      %141 = func.call @dynamic_index_in_dim(%iterArg, %iterArg_40) : (tensor<16xcomplex<f64>>, tensor<i64>) -> tensor<complex<f64>>
      %142:2 = func.call @closed_call(%iterArg_39, %iterArg_41, %iterArg_42, %141) : (tensor<1x201xcomplex<f64>>, tensor<1x201xf64>, tensor<1x201xf64>, tensor<complex<f64>>) -> (tensor<1x201xf64>, tensor<1x201xf64>)
      %c_43 = stablehlo.constant dense<1> : tensor<i64>
      %143 = stablehlo.add %iterArg_40, %c_43 : tensor<i64>
      stablehlo.return %iterArg, %iterArg_39, %143, %142#0, %142#1 : tensor<16xcomplex<f64>>, tensor<1x201xcomplex<f64>>, tensor<i64>, tensor<1x201xf64>, tensor<1x201xf64>
    }
    %cst_26 = stablehlo.constant dense<1.600000e+01> : tensor<f64>
    %80 = stablehlo.broadcast_in_dim %cst_26, dims = [] : (tensor<f64>) -> tensor<1x201xf64>
    %81 = stablehlo.divide %79#3, %80 : tensor<1x201xf64>
    %cst_27 = stablehlo.constant dense<1.600000e+01> : tensor<f64>
    %82 = stablehlo.broadcast_in_dim %cst_27, dims = [] : (tensor<f64>) -> tensor<1x201xf64>
    %83 = stablehlo.divide %79#4, %82 : tensor<1x201xf64>
    %cst_28 = stablehlo.constant dense<1.000000e-02> : tensor<f64>
    %84 = stablehlo.broadcast_in_dim %cst_28, dims = [] : (tensor<f64>) -> tensor<1x201xf64>
    %85 = stablehlo.multiply %84, %81 : tensor<1x201xf64>
    %cst_29 = stablehlo.constant dense<1.000000e-02> : tensor<f64>
    %86 = stablehlo.broadcast_in_dim %cst_29, dims = [] : (tensor<f64>) -> tensor<1x201xf64>
    %87 = stablehlo.multiply %86, %83 : tensor<1x201xf64>
    %88 = stablehlo.broadcast_in_dim %arg0, dims = [1] : (tensor<400xf64>) -> tensor<1x400xf64>
    %89 = call @fft(%88) : (tensor<1x400xf64>) -> tensor<1x201xcomplex<f64>>
    %90 = stablehlo.convert %59 : (tensor<1x201xi1>) -> tensor<1x201xcomplex<f64>>
    %91 = stablehlo.multiply %90, %89 : tensor<1x201xcomplex<f64>>
    %c_30 = stablehlo.constant dense<0> : tensor<i64>
    %92 = call @_pad(%91, %c_30) : (tensor<1x201xcomplex<f64>>, tensor<i64>) -> tensor<1x201xcomplex<f64>>
    %93 = call @fft_0(%92) : (tensor<1x201xcomplex<f64>>) -> tensor<1x400xf64>
    %94 = stablehlo.broadcast_in_dim %16, dims = [1, 2] : (tensor<1x201xcomplex<f64>>) -> tensor<1x1x201xcomplex<f64>>
    %95 = stablehlo.broadcast_in_dim %89, dims = [0, 2] : (tensor<1x201xcomplex<f64>>) -> tensor<1x1x201xcomplex<f64>>
    %96 = stablehlo.multiply %94, %95 : tensor<1x1x201xcomplex<f64>>
    %97 = stablehlo.convert %59 : (tensor<1x201xi1>) -> tensor<1x201xcomplex<f64>>
    %98 = stablehlo.broadcast_in_dim %97, dims = [1, 2] : (tensor<1x201xcomplex<f64>>) -> tensor<1x1x201xcomplex<f64>>
    %99 = stablehlo.multiply %98, %96 : tensor<1x1x201xcomplex<f64>>
    %c_31 = stablehlo.constant dense<0> : tensor<i64>
    %100 = call @_pad_1(%99, %c_31) : (tensor<1x1x201xcomplex<f64>>, tensor<i64>) -> tensor<1x1x201xcomplex<f64>>
    %101 = call @fft_2(%100) : (tensor<1x1x201xcomplex<f64>>) -> tensor<1x1x400xf64>
    %102 = stablehlo.broadcast_in_dim %93, dims = [1, 2] : (tensor<1x400xf64>) -> tensor<1x1x400xf64>
    %103 = stablehlo.multiply %102, %101 : tensor<1x1x400xf64>
    %cst_32 = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %104 = stablehlo.reduce(%103 init: %cst_32) applies stablehlo.add across dimensions = [1] : (tensor<1x1x400xf64>, tensor<f64>) -> tensor<1x400xf64>
    %105 = call @fft(%104) : (tensor<1x400xf64>) -> tensor<1x201xcomplex<f64>>
    %106 = stablehlo.convert %59 : (tensor<1x201xi1>) -> tensor<1x201xcomplex<f64>>
    %107 = stablehlo.multiply %106, %105 : tensor<1x201xcomplex<f64>>
    %cst_33 = stablehlo.constant dense<(6.000000e+00,0.000000e+00)> : tensor<complex<f64>>
    %108 = stablehlo.broadcast_in_dim %cst_33, dims = [] : (tensor<complex<f64>>) -> tensor<1x201xcomplex<f64>>
    %109 = stablehlo.multiply %108, %107 : tensor<1x201xcomplex<f64>>
    %110 = stablehlo.multiply %62, %89 : tensor<1x201xcomplex<f64>>
    %111 = stablehlo.convert %85 : (tensor<1x201xf64>) -> tensor<1x201xcomplex<f64>>
    %112 = stablehlo.multiply %111, %109 : tensor<1x201xcomplex<f64>>
    %113 = stablehlo.add %110, %112 : tensor<1x201xcomplex<f64>>
    %114 = stablehlo.convert %59 : (tensor<1x201xi1>) -> tensor<1x201xcomplex<f64>>
    %115 = stablehlo.multiply %114, %113 : tensor<1x201xcomplex<f64>>
    %c_34 = stablehlo.constant dense<0> : tensor<i64>
    %116 = call @_pad(%115, %c_34) : (tensor<1x201xcomplex<f64>>, tensor<i64>) -> tensor<1x201xcomplex<f64>>
    %117 = call @fft_0(%116) : (tensor<1x201xcomplex<f64>>) -> tensor<1x400xf64>
    %118 = stablehlo.broadcast_in_dim %16, dims = [1, 2] : (tensor<1x201xcomplex<f64>>) -> tensor<1x1x201xcomplex<f64>>
    %119 = stablehlo.broadcast_in_dim %113, dims = [0, 2] : (tensor<1x201xcomplex<f64>>) -> tensor<1x1x201xcomplex<f64>>
    %120 = stablehlo.multiply %118, %119 : tensor<1x1x201xcomplex<f64>>
    %121 = stablehlo.convert %59 : (tensor<1x201xi1>) -> tensor<1x201xcomplex<f64>>
    %122 = stablehlo.broadcast_in_dim %121, dims = [1, 2] : (tensor<1x201xcomplex<f64>>) -> tensor<1x1x201xcomplex<f64>>
    %123 = stablehlo.multiply %122, %120 : tensor<1x1x201xcomplex<f64>>
    %c_35 = stablehlo.constant dense<0> : tensor<i64>
    %124 = call @_pad_1(%123, %c_35) : (tensor<1x1x201xcomplex<f64>>, tensor<i64>) -> tensor<1x1x201xcomplex<f64>>
    %125 = call @fft_2(%124) : (tensor<1x1x201xcomplex<f64>>) -> tensor<1x1x400xf64>
    %126 = stablehlo.broadcast_in_dim %117, dims = [1, 2] : (tensor<1x400xf64>) -> tensor<1x1x400xf64>
    %127 = stablehlo.multiply %126, %125 : tensor<1x1x400xf64>
    %cst_36 = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %128 = stablehlo.reduce(%127 init: %cst_36) applies stablehlo.add across dimensions = [1] : (tensor<1x1x400xf64>, tensor<f64>) -> tensor<1x400xf64>
    %129 = call @fft(%128) : (tensor<1x400xf64>) -> tensor<1x201xcomplex<f64>>
    %130 = stablehlo.convert %59 : (tensor<1x201xi1>) -> tensor<1x201xcomplex<f64>>
    %131 = stablehlo.multiply %130, %129 : tensor<1x201xcomplex<f64>>
    %cst_37 = stablehlo.constant dense<(6.000000e+00,0.000000e+00)> : tensor<complex<f64>>
    %132 = stablehlo.broadcast_in_dim %cst_37, dims = [] : (tensor<complex<f64>>) -> tensor<1x201xcomplex<f64>>
    %133 = stablehlo.multiply %132, %131 : tensor<1x201xcomplex<f64>>
    %134 = stablehlo.subtract %133, %109 : tensor<1x201xcomplex<f64>>
    %135 = stablehlo.convert %87 : (tensor<1x201xf64>) -> tensor<1x201xcomplex<f64>>
    %136 = stablehlo.multiply %135, %134 : tensor<1x201xcomplex<f64>>
    %137 = stablehlo.add %113, %136 : tensor<1x201xcomplex<f64>>
    %c_38 = stablehlo.constant dense<0> : tensor<i64>
    %138 = call @_pad(%137, %c_38) : (tensor<1x201xcomplex<f64>>, tensor<i64>) -> tensor<1x201xcomplex<f64>>
    %139 = call @fft_0(%138) : (tensor<1x201xcomplex<f64>>) -> tensor<1x400xf64>
    %140 = stablehlo.reshape %139 : (tensor<1x400xf64>) -> tensor<400xf64>
    return %140 : tensor<400xf64>
  }
  func.func private @remainder(%arg0: tensor<400xf64>, %arg1: tensor<i64>) -> tensor<400xf64> {
    %0 = stablehlo.convert %arg1 : (tensor<i64>) -> tensor<f64>
    %1 = stablehlo.broadcast_in_dim %0, dims = [] : (tensor<f64>) -> tensor<400xf64>
    %2 = stablehlo.remainder %arg0, %1 : tensor<400xf64>
    %cst = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %3 = stablehlo.broadcast_in_dim %cst, dims = [] : (tensor<f64>) -> tensor<400xf64>
    %4 = stablehlo.compare NE, %2, %3, FLOAT : (tensor<400xf64>, tensor<400xf64>) -> tensor<400xi1>
    %cst_0 = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %5 = stablehlo.broadcast_in_dim %cst_0, dims = [] : (tensor<f64>) -> tensor<400xf64>
    %6 = stablehlo.compare LT, %2, %5, FLOAT : (tensor<400xf64>, tensor<400xf64>) -> tensor<400xi1>
    %cst_1 = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %7 = stablehlo.compare LT, %0, %cst_1, FLOAT : (tensor<f64>, tensor<f64>) -> tensor<i1>
    %8 = stablehlo.broadcast_in_dim %7, dims = [] : (tensor<i1>) -> tensor<400xi1>
    %9 = stablehlo.compare NE, %6, %8, UNSIGNED : (tensor<400xi1>, tensor<400xi1>) -> tensor<400xi1>
    %10 = stablehlo.and %9, %4 : tensor<400xi1>
    %11 = stablehlo.broadcast_in_dim %0, dims = [] : (tensor<f64>) -> tensor<400xf64>
    %12 = stablehlo.add %2, %11 : tensor<400xf64>
    %13 = stablehlo.select %10, %12, %2 : tensor<400xi1>, tensor<400xf64>
    return %13 : tensor<400xf64>
  }
  func.func private @dynamic_index_in_dim(%arg0: tensor<16xcomplex<f64>>, %arg1: tensor<i64>) -> tensor<complex<f64>> {
    %0 = stablehlo.dynamic_slice %arg0, %arg1, sizes = [1] : (tensor<16xcomplex<f64>>, tensor<i64>) -> tensor<1xcomplex<f64>>
    %1 = stablehlo.reshape %0 : (tensor<1xcomplex<f64>>) -> tensor<complex<f64>>
    return %1 : tensor<complex<f64>>
  }
  func.func private @closed_call(%arg0: tensor<1x201xcomplex<f64>>, %arg1: tensor<1x201xf64>, %arg2: tensor<1x201xf64>, %arg3: tensor<complex<f64>>) -> (tensor<1x201xf64>, tensor<1x201xf64>) {
    %cst = stablehlo.constant dense<(1.000000e+00,0.000000e+00)> : tensor<complex<f64>>
    %0 = stablehlo.multiply %cst, %arg3 : tensor<complex<f64>>
    %1 = stablehlo.convert %0 : tensor<complex<f64>>
    %2 = stablehlo.broadcast_in_dim %1, dims = [] : (tensor<complex<f64>>) -> tensor<1x201xcomplex<f64>>
    %3 = stablehlo.add %2, %arg0 : tensor<1x201xcomplex<f64>>
    %4 = stablehlo.exponential %3 : tensor<1x201xcomplex<f64>>
    %cst_0 = stablehlo.constant dense<(1.000000e+00,0.000000e+00)> : tensor<complex<f64>>
    %5 = stablehlo.broadcast_in_dim %cst_0, dims = [] : (tensor<complex<f64>>) -> tensor<1x201xcomplex<f64>>
    %6 = stablehlo.subtract %4, %5 : tensor<1x201xcomplex<f64>>
    %7 = stablehlo.divide %6, %3 : tensor<1x201xcomplex<f64>>
    %8 = stablehlo.real %7 : (tensor<1x201xcomplex<f64>>) -> tensor<1x201xf64>
    %cst_1 = stablehlo.constant dense<(1.000000e+00,0.000000e+00)> : tensor<complex<f64>>
    %9 = stablehlo.broadcast_in_dim %cst_1, dims = [] : (tensor<complex<f64>>) -> tensor<1x201xcomplex<f64>>
    %10 = stablehlo.subtract %4, %9 : tensor<1x201xcomplex<f64>>
    %11 = stablehlo.subtract %10, %3 : tensor<1x201xcomplex<f64>>
    %12 = stablehlo.multiply %3, %3 : tensor<1x201xcomplex<f64>>
    %13 = stablehlo.divide %11, %12 : tensor<1x201xcomplex<f64>>
    %14 = stablehlo.real %13 : (tensor<1x201xcomplex<f64>>) -> tensor<1x201xf64>
    %15 = stablehlo.add %arg1, %8 : tensor<1x201xf64>
    %16 = stablehlo.add %arg2, %14 : tensor<1x201xf64>
    return %15, %16 : tensor<1x201xf64>, tensor<1x201xf64>
  }
  func.func private @fft(%arg0: tensor<1x400xf64>) -> tensor<1x201xcomplex<f64>> {
    %0 = stablehlo.fft %arg0, type = RFFT, length = [400] : (tensor<1x400xf64>) -> tensor<1x201xcomplex<f64>>
    return %0 : tensor<1x201xcomplex<f64>>
  }
  func.func private @_pad(%arg0: tensor<1x201xcomplex<f64>>, %arg1: tensor<i64>) -> tensor<1x201xcomplex<f64>> {
    %0 = stablehlo.convert %arg1 : (tensor<i64>) -> tensor<complex<f64>>
    %1 = stablehlo.pad %arg0, %0, low = [0, 0], high = [0, 0], interior = [0, 0] : (tensor<1x201xcomplex<f64>>, tensor<complex<f64>>) -> tensor<1x201xcomplex<f64>>
    return %1 : tensor<1x201xcomplex<f64>>
  }
  func.func private @fft_0(%arg0: tensor<1x201xcomplex<f64>>) -> tensor<1x400xf64> {
    %0 = stablehlo.fft %arg0, type = IRFFT, length = [400] : (tensor<1x201xcomplex<f64>>) -> tensor<1x400xf64>
    return %0 : tensor<1x400xf64>
  }
  func.func private @_pad_1(%arg0: tensor<1x1x201xcomplex<f64>>, %arg1: tensor<i64>) -> tensor<1x1x201xcomplex<f64>> {
    %0 = stablehlo.convert %arg1 : (tensor<i64>) -> tensor<complex<f64>>
    %1 = stablehlo.pad %arg0, %0, low = [0, 0, 0], high = [0, 0, 0], interior = [0, 0, 0] : (tensor<1x1x201xcomplex<f64>>, tensor<complex<f64>>) -> tensor<1x1x201xcomplex<f64>>
    return %1 : tensor<1x1x201xcomplex<f64>>
  }
  func.func private @fft_2(%arg0: tensor<1x1x201xcomplex<f64>>) -> tensor<1x1x400xf64> {
    %0 = stablehlo.fft %arg0, type = IRFFT, length = [400] : (tensor<1x1x201xcomplex<f64>>) -> tensor<1x1x400xf64>
    return %0 : tensor<1x1x400xf64>
  }
}

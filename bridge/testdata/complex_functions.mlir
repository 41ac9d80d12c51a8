module @jit_f attributes {mhlo.num_partitions = 1 : i32, mhlo.num_replicas = 1 : i32} {
  func.func public @main(%arg0: tensor<4xcomplex<f64>> loc("z")) -> (tensor<4xcomplex<f64>> {jax.result_info = "result[0]"}, tensor<4xcomplex<f64>> {jax.result_info = "result[1]"}, tensor<4xcomplex<f64>> {jax.result_info = "result[2]"}, tensor<4xcomplex<f64>> {jax.result_info = "result[3]"}, tensor<4xcomplex<f64>> {jax.result_info = "result[4]"}, tensor<4xcomplex<f64>> {jax.result_info = "result[5]"}, tensor<4xcomplex<f64>> {jax.result_info = "result[6]"}, tensor<4xcomplex<f64>> {jax.result_info = "result[7]"}, tensor<4xcomplex<f64>> {jax.result_info = "result[8]"}, tensor<4xcomplex<f64>> {jax.result_info = "result[9]"}, tensor<4xcomplex<f64>> {jax.result_info = "result[10]"}, tensor<4xcomplex<f64>> {jax.result_info = "result[11]"}, tensor<4xcomplex<f64>> {jax.result_info = "result[12]"}, tensor<4xcomplex<f64>> {jax.result_info = "result[13]"}, tensor<4xcomplex<f64>> {jax.result_info = "result[14]"}, tensor<4xcomplex<f64>> {jax.result_info = "result[15]"}, tensor<4xcomplex<f64>> {jax.result_info = "result[16]"}, tensor<4xf64> {jax.result_info = "result[17]"}, tensor<4xcomplex<f64>> {jax.result_info = "result[18]"}, tensor<4xcomplex<f64>> {jax.result_info = "result[19]"}, tensor<4xcomplex<f64>> {jax.result_info = "result[20]"}, tensor<4xcomplex<f64>> {jax.result_info = "result[21]"}, tensor<4xcomplex<f64>> {jax.result_info = "result[22]"}) {
    %0 = stablehlo.reverse %arg0, dims = [0] : tensor<4xcomplex<f64>>
    %1 = stablehlo.divide %arg0, %0 : tensor<4xcomplex<f64>>
    %2 = stablehlo.power %arg0, %0 : tensor<4xcomplex<f64>>
    %3 = stablehlo.real %arg0 : (tensor<4xcomplex<f64>>) -> tensor<4xf64>
    %cst = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %4 = stablehlo.broadcast_in_dim %cst, dims = [] : (tensor<f64>) -> tensor<4xf64>
    %5 = stablehlo.compare LT, %3, %4, FLOAT : (tensor<4xf64>, tensor<4xf64>) -> tensor<4xi1>
    %6 = stablehlo.negate %arg0 : tensor<4xcomplex<f64>>
    %7 = call @_where(%5, %6, %arg0) : (tensor<4xi1>, tensor<4xcomplex<f64>>, tensor<4xcomplex<f64>>) -> tensor<4xcomplex<f64>>
    %8 = chlo.acosh %7 : tensor<4xcomplex<f64>> -> tensor<4xcomplex<f64>>
    %9 = stablehlo.exponential %arg0 : tensor<4xcomplex<f64>>
    %10 = stablehlo.exponential_minus_one %arg0 : tensor<4xcomplex<f64>>
    %11 = stablehlo.log %arg0 : tensor<4xcomplex<f64>>
    %12 = stablehlo.log_plus_one %arg0 : tensor<4xcomplex<f64>>
    %13 = stablehlo.sqrt %arg0 : tensor<4xcomplex<f64>>
    %14 = stablehlo.rsqrt %arg0 : tensor<4xcomplex<f64>>
    %15 = stablehlo.real %arg0 : (tensor<4xcomplex<f64>>) -> tensor<4xf64>
    %16 = stablehlo.imag %arg0 : (tensor<4xcomplex<f64>>) -> tensor<4xf64>
    %cst_0 = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %17 = stablehlo.broadcast_in_dim %cst_0, dims = [] : (tensor<f64>) -> tensor<4xf64>
    %18 = stablehlo.compare EQ, %15, %17, FLOAT : (tensor<4xf64>, tensor<4xf64>) -> tensor<4xi1>
    %19 = stablehlo.sine %15 : tensor<4xf64>
    %20 = stablehlo.cosine %15 : tensor<4xf64>
    %21 = stablehlo.exponential_minus_one %16 : tensor<4xf64>
    %22 = stablehlo.negate %16 : tensor<4xf64>
    %23 = stablehlo.exponential_minus_one %22 : tensor<4xf64>
    %24 = stablehlo.subtract %21, %23 : tensor<4xf64>
    %cst_1 = stablehlo.constant dense<2.000000e+00> : tensor<f64>
    %25 = stablehlo.broadcast_in_dim %cst_1, dims = [] : (tensor<f64>) -> tensor<4xf64>
    %26 = stablehlo.divide %24, %25 : tensor<4xf64>
    %27 = stablehlo.add %21, %23 : tensor<4xf64>
    %cst_2 = stablehlo.constant dense<2.000000e+00> : tensor<f64>
    %28 = stablehlo.broadcast_in_dim %cst_2, dims = [] : (tensor<f64>) -> tensor<4xf64>
    %29 = stablehlo.add %27, %28 : tensor<4xf64>
    %cst_3 = stablehlo.constant dense<2.000000e+00> : tensor<f64>
    %30 = stablehlo.broadcast_in_dim %cst_3, dims = [] : (tensor<f64>) -> tensor<4xf64>
    %31 = stablehlo.divide %29, %30 : tensor<4xf64>
    %32 = stablehlo.multiply %19, %31 : tensor<4xf64>
    %33 = stablehlo.multiply %20, %26 : tensor<4xf64>
    %cst_4 = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %34 = stablehlo.broadcast_in_dim %cst_4, dims = [] : (tensor<f64>) -> tensor<4xf64>
    %35 = stablehlo.complex %34, %33 : tensor<4xcomplex<f64>>
    %36 = stablehlo.complex %32, %33 : tensor<4xcomplex<f64>>
    %37 = stablehlo.select %18, %35, %36 : tensor<4xi1>, tensor<4xcomplex<f64>>
    %38 = stablehlo.real %arg0 : (tensor<4xcomplex<f64>>) -> tensor<4xf64>
    %39 = stablehlo.imag %arg0 : (tensor<4xcomplex<f64>>) -> tensor<4xf64>
    %cst_5 = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %40 = stablehlo.broadcast_in_dim %cst_5, dims = [] : (tensor<f64>) -> tensor<4xf64>
    %41 = stablehlo.compare EQ, %38, %40, FLOAT : (tensor<4xf64>, tensor<4xf64>) -> tensor<4xi1>
    %42 = stablehlo.sine %38 : tensor<4xf64>
    %43 = stablehlo.cosine %38 : tensor<4xf64>
    %44 = stablehlo.exponential_minus_one %39 : tensor<4xf64>
    %45 = stablehlo.negate %39 : tensor<4xf64>
    %46 = stablehlo.exponential_minus_one %45 : tensor<4xf64>
    %47 = stablehlo.subtract %44, %46 : tensor<4xf64>
    %cst_6 = stablehlo.constant dense<2.000000e+00> : tensor<f64>
    %48 = stablehlo.broadcast_in_dim %cst_6, dims = [] : (tensor<f64>) -> tensor<4xf64>
    %49 = stablehlo.divide %47, %48 : tensor<4xf64>
    %50 = stablehlo.add %44, %46 : tensor<4xf64>
    %cst_7 = stablehlo.constant dense<2.000000e+00> : tensor<f64>
    %51 = stablehlo.broadcast_in_dim %cst_7, dims = [] : (tensor<f64>) -> tensor<4xf64>
    %52 = stablehlo.add %50, %51 : tensor<4xf64>
    %cst_8 = stablehlo.constant dense<2.000000e+00> : tensor<f64>
    %53 = stablehlo.broadcast_in_dim %cst_8, dims = [] : (tensor<f64>) -> tensor<4xf64>
    %54 = stablehlo.divide %52, %53 : tensor<4xf64>
    %55 = stablehlo.multiply %43, %54 : tensor<4xf64>
    %56 = stablehlo.negate %42 : tensor<4xf64>
    %57 = stablehlo.multiply %56, %49 : tensor<4xf64>
    %cst_9 = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %58 = stablehlo.broadcast_in_dim %cst_9, dims = [] : (tensor<f64>) -> tensor<4xf64>
    %59 = stablehlo.complex %55, %58 : tensor<4xcomplex<f64>>
    %60 = stablehlo.complex %55, %57 : tensor<4xcomplex<f64>>
    %61 = stablehlo.select %41, %59, %60 : tensor<4xi1>, tensor<4xcomplex<f64>>
    %62 = stablehlo.tan %arg0 : tensor<4xcomplex<f64>>
    %63 = chlo.sinh %arg0 : tensor<4xcomplex<f64>> -> tensor<4xcomplex<f64>>
    %64 = chlo.cosh %arg0 : tensor<4xcomplex<f64>> -> tensor<4xcomplex<f64>>
    %65 = stablehlo.tanh %arg0 : tensor<4xcomplex<f64>>
    %66 = chlo.asin %arg0 : tensor<4xcomplex<f64>> -> tensor<4xcomplex<f64>>
    %67 = chlo.acos %arg0 : tensor<4xcomplex<f64>> -> tensor<4xcomplex<f64>>
    %68 = chlo.atan %arg0 : tensor<4xcomplex<f64>> -> tensor<4xcomplex<f64>>
    %69 = chlo.asinh %arg0 : tensor<4xcomplex<f64>> -> tensor<4xcomplex<f64>>
    %70 = chlo.atanh %arg0 : tensor<4xcomplex<f64>> -> tensor<4xcomplex<f64>>
    %71 = stablehlo.abs %arg0 : (tensor<4xcomplex<f64>>) -> tensor<4xf64>
    %72 = stablehlo.real %arg0 : (tensor<4xcomplex<f64>>) -> tensor<4xf64>
    %73 = stablehlo.imag %arg0 : (tensor<4xcomplex<f64>>) -> tensor<4xf64>
    %74 = stablehlo.negate %73 : tensor<4xf64>
    %75 = stablehlo.complex %72, %74 : tensor<4xcomplex<f64>>
    %76 = stablehlo.negate %arg0 : tensor<4xcomplex<f64>>
    %77 = stablehlo.exponential %76 : tensor<4xcomplex<f64>>
    %cst_10 = stablehlo.constant dense<(1.000000e+00,0.000000e+00)> : tensor<complex<f64>>
    %78 = stablehlo.broadcast_in_dim %cst_10, dims = [] : (tensor<complex<f64>>) -> tensor<4xcomplex<f64>>
    %79 = stablehlo.add %78, %77 : tensor<4xcomplex<f64>>
    %cst_11 = stablehlo.constant dense<(1.000000e+00,0.000000e+00)> : tensor<complex<f64>>
    %80 = stablehlo.broadcast_in_dim %cst_11, dims = [] : (tensor<complex<f64>>) -> tensor<4xcomplex<f64>>
    %81 = stablehlo.divide %80, %79 : tensor<4xcomplex<f64>>
    return %9, %10, %11, %12, %13, %14, %37, %61, %62, %63, %64, %65, %66, %67, %68, %69, %70, %71, %75, %81, %1, %2, %8 : tensor<4xcomplex<f64>>, tensor<4xcomplex<f64>>, tensor<4xcomplex<f64>>, tensor<4xcomplex<f64>>, tensor<4xcomplex<f64>>, tensor<4xcomplex<f64>>, tensor<4xcomplex<f64>>, tensor<4xcomplex<f64>>, tensor<4xcomplex<f64>>, tensor<4xcomplex<f64>>, tensor<4xcomplex<f64>>, tensor<4xcomplex<f64>>, tensor<4xcomplex<f64>>, tensor<4xcomplex<f64>>, tensor<4xcomplex<f64>>, tensor<4xcomplex<f64>>, tensor<4xcomplex<f64>>, tensor<4xf64>, tensor<4xcomplex<f64>>, tensor<4xcomplex<f64>>, tensor<4xcomplex<f64>>, tensor<4xcomplex<f64>>, tensor<4xcomplex<f64>>
  }
  func.func private @_where(%arg0: tensor<4xi1>, %arg1: tensor<4xcomplex<f64>>, %arg2: tensor<4xcomplex<f64>>) -> tensor<4xcomplex<f64>> {
    %0 = stablehlo.select %arg0, %arg1, %arg2 : tensor<4xi1>, tensor<4xcomplex<f64>>
    return %0 : tensor<4xcomplex<f64>>
  }
}

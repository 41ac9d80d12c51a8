module @jit_f attributes {mhlo.num_partitions = 1 : i32, mhlo.num_replicas = 1 : i32} {
  func.func public @main(%arg0: tensor<6xf64> loc("x")) -> (tensor<6xf64> {jax.result_info = "result[0]"}, tensor<6xf64> {jax.result_info = "result[1]"}, tensor<6xf64> {jax.result_info = "result[2]"}, tensor<6xf64> {jax.result_info = "result[3]"}, tensor<6xf64> {jax.result_info = "result[4]"}, tensor<6xf64> {jax.result_info = "result[5]"}, tensor<6xf64> {jax.result_info = "result[6]"}, tensor<6xf64> {jax.result_info = "result[7]"}, tensor<6xf64> {jax.result_info = "result[8]"}, tensor<6xf64> {jax.result_info = "result[9]"}, tensor<6xf64> {jax.result_info = "result[10]"}, tensor<6xf64> {jax.result_info = "result[11]"}, tensor<6xf64> {jax.result_info = "result[12]"}, tensor<6xf64> {jax.result_info = "result[13]"}, tensor<6xf64> {jax.result_info = "result[14]"}, tensor<6xf64> {jax.result_info = "result[15]"}, tensor<6xf64> {jax.result_info = "result[16]"}, tensor<6xf64> {jax.result_info = "result[17]"}, tensor<6xf64> {jax.result_info = "result[18]"}, tensor<6xf64> {jax.result_info = "result[19]"}, tensor<6xf64> {jax.result_info = "result[20]"}, tensor<6xf64> {jax.result_info = "result[21]"}, tensor<6xf64> {jax.result_info = "result[22]"}, tensor<6xf64> {jax.result_info = "result[23]"}, tensor<6xf64> {jax.result_info = "result[24]"}, tensor<6xf64> {jax.result_info = "result[25]"}, tensor<6xf64> {jax.result_info = "result[26]"}, tensor<6xf64> {jax.result_info = "result[27]"}, tensor<6xi1> {jax.result_info = "result[28]"}) {
    %0 = stablehlo.tanh %arg0 : tensor<6xf64>
    %1 = stablehlo.abs %arg0 : tensor<6xf64>
    %cst = stablehlo.constant dense<1.000000e-01> : tensor<f64>
    %2 = stablehlo.broadcast_in_dim %cst, dims = [] : (tensor<f64>) -> tensor<6xf64>
    %3 = stablehlo.add %1, %2 : tensor<6xf64>
    %4 = chlo.asinh %arg0 : tensor<6xf64> -> tensor<6xf64>
    %5 = chlo.sinh %arg0 : tensor<6xf64> -> tensor<6xf64>
    %6 = chlo.cosh %arg0 : tensor<6xf64> -> tensor<6xf64>
    %7 = stablehlo.tan %arg0 : tensor<6xf64>
    %8 = chlo.atan %arg0 : tensor<6xf64> -> tensor<6xf64>
    %9 = stablehlo.cbrt %arg0 : tensor<6xf64>
    %10 = chlo.erf %arg0 : tensor<6xf64> -> tensor<6xf64>
    %11 = chlo.erfc %arg0 : tensor<6xf64> -> tensor<6xf64>
    %12 = chlo.lgamma %arg0 : tensor<6xf64> -> tensor<6xf64>
    %13 = chlo.digamma %arg0 : tensor<6xf64> -> tensor<6xf64>
    %14 = chlo.square %arg0 : tensor<6xf64> -> tensor<6xf64>
    %15 = stablehlo.exponential_minus_one %arg0 : tensor<6xf64>
    %16 = stablehlo.negate %arg0 : tensor<6xf64>
    %17 = stablehlo.exponential %16 : tensor<6xf64>
    %cst_0 = stablehlo.constant dense<1.000000e+00> : tensor<f64>
    %18 = stablehlo.broadcast_in_dim %cst_0, dims = [] : (tensor<f64>) -> tensor<6xf64>
    %19 = stablehlo.add %18, %17 : tensor<6xf64>
    %cst_1 = stablehlo.constant dense<1.000000e+00> : tensor<f64>
    %20 = stablehlo.broadcast_in_dim %cst_1, dims = [] : (tensor<f64>) -> tensor<6xf64>
    %21 = stablehlo.divide %20, %19 : tensor<6xf64>
    %22 = call @round(%arg0) : (tensor<6xf64>) -> tensor<6xf64>
    %23 = stablehlo.round_nearest_afz %arg0 : tensor<6xf64>
    %24 = call @softplus(%arg0) : (tensor<6xf64>) -> tensor<6xf64>
    %25 = chlo.asin %0 : tensor<6xf64> -> tensor<6xf64>
    %26 = chlo.acos %0 : tensor<6xf64> -> tensor<6xf64>
    %27 = chlo.atanh %0 : tensor<6xf64> -> tensor<6xf64>
    %28 = chlo.erf_inv %0 : tensor<6xf64> -> tensor<6xf64>
    %cst_2 = stablehlo.constant dense<1.000000e+00> : tensor<f64>
    %29 = stablehlo.broadcast_in_dim %cst_2, dims = [] : (tensor<f64>) -> tensor<6xf64>
    %30 = stablehlo.add %29, %3 : tensor<6xf64>
    %31 = chlo.acosh %30 : tensor<6xf64> -> tensor<6xf64>
    %32 = stablehlo.rsqrt %3 : tensor<6xf64>
    %33 = stablehlo.power %3, %arg0 : tensor<6xf64>
    %cst_3 = stablehlo.constant dense<0.69999999999999996> : tensor<f64>
    %34 = call @remainder(%arg0, %cst_3) : (tensor<6xf64>, tensor<f64>) -> tensor<6xf64>
    %cst_4 = stablehlo.constant dense<9.000000e+00> : tensor<f64>
    %35 = stablehlo.broadcast_in_dim %cst_4, dims = [] : (tensor<f64>) -> tensor<6xf64>
    %36 = stablehlo.multiply %35, %arg0 : tensor<6xf64>
    %37 = chlo.bessel_i1e %36 : tensor<6xf64> -> tensor<6xf64>
    %cst_5 = stablehlo.constant dense<1.000000e+00> : tensor<f64>
    %38 = stablehlo.broadcast_in_dim %cst_5, dims = [] : (tensor<f64>) -> tensor<6xf64>
    %39 = stablehlo.add %38, %3 : tensor<6xf64>
    %cst_6 = stablehlo.constant dense<2.000000e+00> : tensor<f64>
    %40 = stablehlo.broadcast_in_dim %cst_6, dims = [] : (tensor<f64>) -> tensor<6xf64>
    %41 = chlo.polygamma %40, %39 : tensor<6xf64>, tensor<6xf64> -> tensor<6xf64>
    %42 = stablehlo.reverse %0, dims = [0] : tensor<6xf64>
    %43 = stablehlo.atan2 %arg0, %42 : tensor<6xf64>
    %cst_7 = stablehlo.constant dense<-5.000000e-01> : tensor<f64>
    %cst_8 = stablehlo.constant dense<5.000000e-01> : tensor<f64>
    %44 = stablehlo.broadcast_in_dim %cst_7, dims = [] : (tensor<f64>) -> tensor<6xf64>
    %45 = stablehlo.broadcast_in_dim %cst_8, dims = [] : (tensor<f64>) -> tensor<6xf64>
    %46 = stablehlo.clamp %44, %arg0, %45 : tensor<6xf64>
    %47 = stablehlo.is_finite %arg0 : (tensor<6xf64>) -> tensor<6xi1>
    return %4, %5, %6, %7, %8, %9, %10, %11, %12, %13, %14, %15, %21, %22, %23, %24, %25, %26, %27, %28, %31, %32, %33, %34, %37, %41, %43, %46, %47 : tensor<6xf64>, tensor<6xf64>, tensor<6xf64>, tensor<6xf64>, tensor<6xf64>, tensor<6xf64>, tensor<6xf64>, tensor<6xf64>, tensor<6xf64>, tensor<6xf64>, tensor<6xf64>, tensor<6xf64>, tensor<6xf64>, tensor<6xf64>, tensor<6xf64>, tensor<6xf64>, tensor<6xf64>, tensor<6xf64>, tensor<6xf64>, tensor<6xf64>, tensor<6xf64>, tensor<6xf64>, tensor<6xf64>, tensor<6xf64>, tensor<6xf64>, tensor<6xf64>, tensor<6xf64>, tensor<6xf64>, tensor<6xi1>
  }
  func.func private @round(%arg0: tensor<6xf64>) -> tensor<6xf64> {
    %0 = stablehlo.round_nearest_even %arg0 : tensor<6xf64>
    return %0 : tensor<6xf64>
  }
  func.func private @softplus(%arg0: tensor<6xf64>) -> tensor<6xf64> {
    %cst = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %0 = stablehlo.broadcast_in_dim %cst, dims = [] : (tensor<f64>) -> tensor<6xf64>
    %1 = stablehlo.maximum %arg0, %0 : tensor<6xf64>
    %2 = stablehlo.broadcast_in_dim %cst, dims = [] : (tensor<f64>) -> tensor<6xf64>
    %3 = stablehlo.subtract %arg0, %2 : tensor<6xf64>
    %4 = stablehlo.compare NE, %3, %3, FLOAT : (tensor<6xf64>, tensor<6xf64>) -> tensor<6xi1>
    %5 = stablehlo.broadcast_in_dim %cst, dims = [] : (tensor<f64>) -> tensor<6xf64>
    %6 = stablehlo.add %arg0, %5 : tensor<6xf64>
    %7 = stablehlo.abs %3 : tensor<6xf64>
    %8 = stablehlo.negate %7 : tensor<6xf64>
    %9 = stablehlo.exponential %8 : tensor<6xf64>
    %10 = stablehlo.log_plus_one %9 : tensor<6xf64>
    %11 = stablehlo.add %1, %10 : tensor<6xf64>
    %12 = stablehlo.select %4, %6, %11 : tensor<6xi1>, tensor<6xf64>
    return %12 : tensor<6xf64>
  }
  func.func private @remainder(%arg0: tensor<6xf64>, %arg1: tensor<f64>) -> tensor<6xf64> {
    %0 = stablehlo.convert %arg1 : tensor<f64>
    %1 = stablehlo.broadcast_in_dim %0, dims = [] : (tensor<f64>) -> tensor<6xf64>
    %2 = stablehlo.remainder %arg0, %1 : tensor<6xf64>
    %cst = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %3 = stablehlo.broadcast_in_dim %cst, dims = [] : (tensor<f64>) -> tensor<6xf64>
    %4 = stablehlo.compare NE, %2, %3, FLOAT : (tensor<6xf64>, tensor<6xf64>) -> tensor<6xi1>
    %cst_0 = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %5 = stablehlo.broadcast_in_dim %cst_0, dims = [] : (tensor<f64>) -> tensor<6xf64>
    %6 = stablehlo.compare LT, %2, %5, FLOAT : (tensor<6xf64>, tensor<6xf64>) -> tensor<6xi1>
    %cst_1 = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %7 = stablehlo.compare LT, %0, %cst_1, FLOAT : (tensor<f64>, tensor<f64>) -> tensor<i1>
    %8 = stablehlo.broadcast_in_dim %7, dims = [] : (tensor<i1>) -> tensor<6xi1>
    %9 = stablehlo.compare NE, %6, %8, UNSIGNED : (tensor<6xi1>, tensor<6xi1>) -> tensor<6xi1>
    %10 = stablehlo.and %9, %4 : tensor<6xi1>
    %11 = stablehlo.broadcast_in_dim %0, dims = [] : (tensor<f64>) -> tensor<6xf64>
    %12 = stablehlo.add %2, %11 : tensor<6xf64>
    %13 = stablehlo.select %10, %12, %2 : tensor<6xi1>, tensor<6xf64>
    return %13 : tensor<6xf64>
  }
}

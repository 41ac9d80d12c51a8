module @jit_lorenz96 attributes {mhlo.num_partitions = 1 : i32, mhlo.num_replicas = 1 : i32} {
  func.func public @main(%arg0: tensor<40xf64> loc("x")) -> (tensor<40xf64> {jax.result_info = "result"}) {
    %c = stablehlo.constant dense<0> : tensor<i64>
    %0:2 = stablehlo.while(%iterArg = %c, %iterArg_0 = %arg0) : tensor<i64>, tensor<40xf64>
    cond {
      %c_1 = stablehlo.constant dense<5> : tensor<i64>
      %1 = stablehlo.compare LT, %iterArg, %c_1, SIGNED : (tensor<i64>, tensor<i64>) -> tensor<i1>
      stablehlo.return %1 : tensor<i1>
    } do {
      %1 = func.call @closed_call(%iterArg_0) : (tensor<40xf64>) -> tensor<40xf64>
      %c_1 = stablehlo.constant dense<1> : tensor<i64>
      %2 = stablehlo.add %iterArg, %c_1 : tensor<i64>
      stablehlo.return %2, %1 : tensor<i64>, tensor<40xf64>
    }
    return %0#1 : tensor<40xf64>
  }
  func.func private @closed_call(%arg0: tensor<40xf64>) -> tensor<40xf64> {
    %0 = call @_roll_static(%arg0) : (tensor<40xf64>) -> tensor<40xf64>
    %1 = call @_roll_static_0(%arg0) : (tensor<40xf64>) -> tensor<40xf64>
    %2 = stablehlo.subtract %0, %1 : tensor<40xf64>
    %3 = call @_roll_static_1(%arg0) : (tensor<40xf64>) -> tensor<40xf64>
    %4 = stablehlo.multiply %2, %3 : tensor<40xf64>
    %5 = stablehlo.subtract %4, %arg0 : tensor<40xf64>
    %cst = stablehlo.constant dense<8.000000e+00> : tensor<f64>
    %6 = stablehlo.broadcast_in_dim %cst, dims = [] : (tensor<f64>) -> tensor<40xf64>
    %7 = stablehlo.add %5, %6 : tensor<40xf64>
    %cst_0 = stablehlo.constant dense<5.000000e-03> : tensor<f64>
    %8 = stablehlo.broadcast_in_dim %cst_0, dims = [] : (tensor<f64>) -> tensor<40xf64>
    %9 = stablehlo.multiply %8, %7 : tensor<40xf64>
    %10 = stablehlo.add %arg0, %9 : tensor<40xf64>
    %11 = call @_roll_static(%10) : (tensor<40xf64>) -> tensor<40xf64>
    %12 = call @_roll_static_0(%10) : (tensor<40xf64>) -> tensor<40xf64>
    %13 = stablehlo.subtract %11, %12 : tensor<40xf64>
    %14 = call @_roll_static_1(%10) : (tensor<40xf64>) -> tensor<40xf64>
    %15 = stablehlo.multiply %13, %14 : tensor<40xf64>
    %16 = stablehlo.subtract %15, %10 : tensor<40xf64>
    %cst_1 = stablehlo.constant dense<8.000000e+00> : tensor<f64>
    %17 = stablehlo.broadcast_in_dim %cst_1, dims = [] : (tensor<f64>) -> tensor<40xf64>
    %18 = stablehlo.add %16, %17 : tensor<40xf64>
    %cst_2 = stablehlo.constant dense<5.000000e-03> : tensor<f64>
    %19 = stablehlo.broadcast_in_dim %cst_2, dims = [] : (tensor<f64>) -> tensor<40xf64>
    %20 = stablehlo.multiply %19, %18 : tensor<40xf64>
    %21 = stablehlo.add %arg0, %20 : tensor<40xf64>
    %22 = call @_roll_static(%21) : (tensor<40xf64>) -> tensor<40xf64>
    %23 = call @_roll_static_0(%21) : (tensor<40xf64>) -> tensor<40xf64>
    %24 = stablehlo.subtract %22, %23 : tensor<40xf64>
    %25 = call @_roll_static_1(%21) : (tensor<40xf64>) -> tensor<40xf64>
    %26 = stablehlo.multiply %24, %25 : tensor<40xf64>
    %27 = stablehlo.subtract %26, %21 : tensor<40xf64>
    %cst_3 = stablehlo.constant dense<8.000000e+00> : tensor<f64>
    %28 = stablehlo.broadcast_in_dim %cst_3, dims = [] : (tensor<f64>) -> tensor<40xf64>
    %29 = stablehlo.add %27, %28 : tensor<40xf64>
    %cst_4 = stablehlo.constant dense<2.000000e+00> : tensor<f64>
    %30 = stablehlo.broadcast_in_dim %cst_4, dims = [] : (tensor<f64>) -> tensor<40xf64>
    %31 = stablehlo.multiply %30, %18 : tensor<40xf64>
    %32 = stablehlo.add %7, %31 : tensor<40xf64>
    %cst_5 = stablehlo.constant dense<2.000000e+00> : tensor<f64>
    %33 = stablehlo.broadcast_in_dim %cst_5, dims = [] : (tensor<f64>) -> tensor<40xf64>
    %34 = stablehlo.multiply %33, %29 : tensor<40xf64>
    %35 = stablehlo.add %32, %34 : tensor<40xf64>
    %cst_6 = stablehlo.constant dense<1.000000e-02> : tensor<f64>
    %36 = stablehlo.broadcast_in_dim %cst_6, dims = [] : (tensor<f64>) -> tensor<40xf64>
    %37 = stablehlo.multiply %36, %29 : tensor<40xf64>
    %38 = stablehlo.add %arg0, %37 : tensor<40xf64>
    %39 = call @_roll_static(%38) : (tensor<40xf64>) -> tensor<40xf64>
    %40 = call @_roll_static_0(%38) : (tensor<40xf64>) -> tensor<40xf64>
    %41 = stablehlo.subtract %39, %40 : tensor<40xf64>
    %42 = call @_roll_static_1(%38) : (tensor<40xf64>) -> tensor<40xf64>
    %43 = stablehlo.multiply %41, %42 : tensor<40xf64>
    %44 = stablehlo.subtract %43, %38 : tensor<40xf64>
    %cst_7 = stablehlo.constant dense<8.000000e+00> : tensor<f64>
    %45 = stablehlo.broadcast_in_dim %cst_7, dims = [] : (tensor<f64>) -> tensor<40xf64>
    %46 = stablehlo.add %44, %45 : tensor<40xf64>
    %47 = stablehlo.add %35, %46 : tensor<40xf64>
    %cst_8 = stablehlo.constant dense<0.0016666666666666668> : tensor<f64>
    %48 = stablehlo.broadcast_in_dim %cst_8, dims = [] : (tensor<f64>) -> tensor<40xf64>
    %49 = stablehlo.multiply %48, %47 : tensor<40xf64>
    %50 = stablehlo.add %arg0, %49 : tensor<40xf64>
    return %50 : tensor<40xf64>
  }
  func.func private @_roll_static(%arg0: tensor<40xf64>) -> tensor<40xf64> {
    %0 = stablehlo.slice %arg0 [1:40] : (tensor<40xf64>) -> tensor<39xf64>
    %1 = stablehlo.slice %arg0 [0:1] : (tensor<40xf64>) -> tensor<1xf64>
    %2 = stablehlo.concatenate %0, %1, dim = 0 : (tensor<39xf64>, tensor<1xf64>) -> tensor<40xf64>
    return %2 : tensor<40xf64>
  }
  func.func private @_roll_static_0(%arg0: tensor<40xf64>) -> tensor<40xf64> {
    %0 = stablehlo.slice %arg0 [38:40] : (tensor<40xf64>) -> tensor<2xf64>
    %1 = stablehlo.slice %arg0 [0:38] : (tensor<40xf64>) -> tensor<38xf64>
    %2 = stablehlo.concatenate %0, %1, dim = 0 : (tensor<2xf64>, tensor<38xf64>) -> tensor<40xf64>
    return %2 : tensor<40xf64>
  }
  func.func private @_roll_static_1(%arg0: tensor<40xf64>) -> tensor<40xf64> {
    %0 = stablehlo.slice %arg0 [39:40] : (tensor<40xf64>) -> tensor<1xf64>
    %1 = stablehlo.slice %arg0 [0:39] : (tensor<40xf64>) -> tensor<39xf64>
    %2 = stablehlo.concatenate %0, %1, dim = 0 : (tensor<1xf64>, tensor<39xf64>) -> tensor<40xf64>
    return %2 : tensor<40xf64>
  }
}

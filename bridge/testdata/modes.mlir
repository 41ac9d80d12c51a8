module @jit_modes attributes {mhlo.num_partitions = 1 : i32, mhlo.num_replicas = 1 : i32} {
  func.func public @main(%arg0: tensor<3xf64> loc("z")) -> (tensor<8xf64> {jax.result_info = "result['h']"}, tensor<8xf64> {jax.result_info = "result['u']"}) {
    %0 = stablehlo.iota dim = 0 : tensor<8xi64>
    %1 = stablehlo.convert %0 : (tensor<8xi64>) -> tensor<8xf64>
    %cst = stablehlo.constant dense<3.1415926535897931> : tensor<f64>
    %2 = stablehlo.broadcast_in_dim %cst, dims = [] : (tensor<f64>) -> tensor<8xf64>
    %3 = stablehlo.multiply %1, %2 : tensor<8xf64>
    %cst_0 = stablehlo.constant dense<4.000000e+00> : tensor<f64>
    %4 = stablehlo.broadcast_in_dim %cst_0, dims = [] : (tensor<f64>) -> tensor<8xf64>
    %5 = stablehlo.divide %3, %4 : tensor<8xf64>
    %6 = stablehlo.slice %arg0 [0:1] : (tensor<3xf64>) -> tensor<1xf64>
    %7 = stablehlo.reshape %6 : (tensor<1xf64>) -> tensor<f64>
    %8 = stablehlo.cosine %5 : tensor<8xf64>
    %9 = stablehlo.convert %8 : tensor<8xf64>
    %10 = stablehlo.broadcast_in_dim %7, dims = [] : (tensor<f64>) -> tensor<8xf64>
    %11 = stablehlo.multiply %10, %9 : tensor<8xf64>
    %12 = stablehlo.slice %arg0 [1:2] : (tensor<3xf64>) -> tensor<1xf64>
    %13 = stablehlo.reshape %12 : (tensor<1xf64>) -> tensor<f64>
    %14 = stablehlo.broadcast_in_dim %13, dims = [] : (tensor<f64>) -> tensor<8xf64>
    %15 = stablehlo.add %11, %14 : tensor<8xf64>
    %16 = stablehlo.slice %arg0 [2:3] : (tensor<3xf64>) -> tensor<1xf64>
    %17 = stablehlo.reshape %16 : (tensor<1xf64>) -> tensor<f64>
    %18 = stablehlo.sine %5 : tensor<8xf64>
    %19 = stablehlo.convert %18 : tensor<8xf64>
    %20 = stablehlo.broadcast_in_dim %17, dims = [] : (tensor<f64>) -> tensor<8xf64>
    %21 = stablehlo.multiply %20, %19 : tensor<8xf64>
    return %15, %21 : tensor<8xf64>, tensor<8xf64>
  }
}

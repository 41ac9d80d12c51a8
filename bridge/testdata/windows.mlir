module @jit_f attributes {mhlo.num_partitions = 1 : i32, mhlo.num_replicas = 1 : i32} {
  func.func public @main(%arg0: tensor<2x2x6xf64> loc("x"), %arg1: tensor<2x2x3xf64> loc("k")) -> (tensor<2x2x4xf64> {jax.result_info = "result[0]"}, tensor<4xf64> {jax.result_info = "result[1]"}, tensor<3xf64> {jax.result_info = "result[2]"}) {
    %0 = stablehlo.slice %arg0 [0:1, 0:1, 0:6] : (tensor<2x2x6xf64>) -> tensor<1x1x6xf64>
    %1 = stablehlo.reshape %0 : (tensor<1x1x6xf64>) -> tensor<6xf64>
    %2 = stablehlo.convolution(%arg0, %arg1) dim_numbers = [b, f, 0]x[o, i, 0]->[b, f, 0], window = {stride = [2], pad = [[2, 2]], lhs_dilate = [1], rhs_dilate = [1], reverse = [false]} {batch_group_count = 1 : i64, feature_group_count = 1 : i64, precision_config = [#stablehlo<precision DEFAULT>, #stablehlo<precision DEFAULT>]} : (tensor<2x2x6xf64>, tensor<2x2x3xf64>) -> tensor<2x2x4xf64>
    %cst = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %3 = stablehlo.broadcast_in_dim %cst, dims = [] : (tensor<f64>) -> tensor<f64>
    %4 = "stablehlo.reduce_window"(%1, %3) <{base_dilations = array<i64: 1>, padding = dense<2> : tensor<1x2xi64>, window_dilations = array<i64: 1>, window_dimensions = array<i64: 3>, window_strides = array<i64: 2>}> ({
    ^bb0(%arg2: tensor<f64>, %arg3: tensor<f64>):
      %7 = stablehlo.add %arg2, %arg3 : tensor<f64>
      stablehlo.return %7 : tensor<f64>
    }) : (tensor<6xf64>, tensor<f64>) -> tensor<4xf64>
    %cst_0 = stablehlo.constant dense<0xFFF0000000000000> : tensor<f64>
    %5 = stablehlo.broadcast_in_dim %cst_0, dims = [] : (tensor<f64>) -> tensor<f64>
    %6 = "stablehlo.reduce_window"(%1, %5) <{base_dilations = array<i64: 1>, padding = dense<[[0, 1]]> : tensor<1x2xi64>, window_dilations = array<i64: 1>, window_dimensions = array<i64: 3>, window_strides = array<i64: 2>}> ({
    ^bb0(%arg2: tensor<f64>, %arg3: tensor<f64>):
      %7 = stablehlo.maximum %arg2, %arg3 : tensor<f64>
      stablehlo.return %7 : tensor<f64>
    }) : (tensor<6xf64>, tensor<f64>) -> tensor<3xf64>
    return %2, %4, %6 : tensor<2x2x4xf64>, tensor<4xf64>, tensor<3xf64>
  }
}

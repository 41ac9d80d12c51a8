module @jit_channel attributes {mhlo.num_partitions = 1 : i32, mhlo.num_replicas = 1 : i32} {
  func.func public @main(%arg0: tensor<8xf64> loc("state['h']"), %arg1: tensor<8xf64> loc("state['u']"), %arg2: tensor<f64> loc("time"), %arg3: tensor<f64> loc("drag"), %arg4: tensor<f64> loc("dt"), %arg5: tensor<8xf64> loc("wind")) -> (tensor<8xf64> {jax.result_info = "result['h']"}, tensor<8xf64> {jax.result_info = "result['u']"}) {
    %0 = call @_roll_static(%arg0) : (tensor<8xf64>) -> tensor<8xf64>
    %1 = stablehlo.subtract %0, %arg0 : tensor<8xf64>
    %2 = stablehlo.cosine %arg2 : tensor<f64>
    %3 = stablehlo.broadcast_in_dim %2, dims = [] : (tensor<f64>) -> tensor<8xf64>
    %4 = stablehlo.multiply %arg5, %3 : tensor<8xf64>
    %5 = stablehlo.add %1, %4 : tensor<8xf64>
    %6 = stablehlo.broadcast_in_dim %arg3, dims = [] : (tensor<f64>) -> tensor<8xf64>
    %7 = stablehlo.multiply %6, %arg1 : tensor<8xf64>
    %8 = stablehlo.subtract %5, %7 : tensor<8xf64>
    %9 = stablehlo.broadcast_in_dim %arg4, dims = [] : (tensor<f64>) -> tensor<8xf64>
    %10 = stablehlo.multiply %9, %8 : tensor<8xf64>
    %11 = stablehlo.add %arg1, %10 : tensor<8xf64>
    %12 = call @_roll_static_0(%11) : (tensor<8xf64>) -> tensor<8xf64>
    %13 = stablehlo.subtract %11, %12 : tensor<8xf64>
    %14 = stablehlo.broadcast_in_dim %arg4, dims = [] : (tensor<f64>) -> tensor<8xf64>
    %15 = stablehlo.multiply %14, %13 : tensor<8xf64>
    %16 = stablehlo.add %arg0, %15 : tensor<8xf64>
    return %16, %11 : tensor<8xf64>, tensor<8xf64>
  }
  func.func private @_roll_static(%arg0: tensor<8xf64>) -> tensor<8xf64> {
    %0 = stablehlo.slice %arg0 [7:8] : (tensor<8xf64>) -> tensor<1xf64>
    %1 = stablehlo.slice %arg0 [0:7] : (tensor<8xf64>) -> tensor<7xf64>
    %2 = stablehlo.concatenate %0, %1, dim = 0 : (tensor<1xf64>, tensor<7xf64>) -> tensor<8xf64>
    return %2 : tensor<8xf64>
  }
  func.func private @_roll_static_0(%arg0: tensor<8xf64>) -> tensor<8xf64> {
    %0 = stablehlo.slice %arg0 [1:8] : (tensor<8xf64>) -> tensor<7xf64>
    %1 = stablehlo.slice %arg0 [0:1] : (tensor<8xf64>) -> tensor<1xf64>
    %2 = stablehlo.concatenate %0, %1, dim = 0 : (tensor<7xf64>, tensor<1xf64>) -> tensor<8xf64>
    return %2 : tensor<8xf64>
  }
}

module @jit_speed attributes {mhlo.num_partitions = 1 : i32, mhlo.num_replicas = 1 : i32} {
  func.func public @main(%arg0: tensor<8xf64> loc("u")) -> (tensor<4xf64> {jax.result_info = "result"}) {
    %0 = stablehlo.slice %arg0 [0:8:2] : (tensor<8xf64>) -> tensor<4xf64>
    %1 = stablehlo.multiply %0, %0 : tensor<4xf64>
    %cst = stablehlo.constant dense<1.000000e+00> : tensor<f64>
    %2 = stablehlo.broadcast_in_dim %cst, dims = [] : (tensor<f64>) -> tensor<4xf64>
    %3 = stablehlo.add %2, %1 : tensor<4xf64>
    %4 = stablehlo.sqrt %3 : tensor<4xf64>
    return %4 : tensor<4xf64>
  }
}

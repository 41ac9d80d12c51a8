module @jit_heat attributes {mhlo.num_partitions = 1 : i32, mhlo.num_replicas = 1 : i32} {
  func.func public @main(%arg0: tensor<6x7xf64> loc("u")) -> (tensor<6x7xf64> {jax.result_info = "result"}) {
    %c = stablehlo.constant dense<0> : tensor<i64>
    %c_0 = stablehlo.constant dense<0> : tensor<i64>
    %0:3 = stablehlo.while(%iterArg = %c_0, %iterArg_1 = %c, %iterArg_2 = %arg0) : tensor<i64>, tensor<i64>, tensor<6x7xf64>
    cond {
      %c_3 = stablehlo.constant dense<3> : tensor<i64>
      %1 = stablehlo.compare LT, %iterArg, %c_3, SIGNED : (tensor<i64>, tensor<i64>) -> tensor<i1>
      stablehlo.return %1 : tensor<i1>
    } do {
      %1:2 = func.call @closed_call(%iterArg_1, %iterArg_2) : (tensor<i64>, tensor<6x7xf64>) -> (tensor<i64>, tensor<6x7xf64>)
      %c_3 = stablehlo.constant dense<1> : tensor<i64>
      %2 = stablehlo.add %iterArg, %c_3 : tensor<i64>
      stablehlo.return %2, %1#0, %1#1 : tensor<i64>, tensor<i64>, tensor<6x7xf64>
    }
    return %0#2 : tensor<6x7xf64>
  }
  func.func private @closed_call(%arg0: tensor<i64>, %arg1: tensor<6x7xf64>) -> (tensor<i64>, tensor<6x7xf64>) {
    %c = stablehlo.constant dense<1> : tensor<i64>
    %0 = stablehlo.add %arg0, %c : tensor<i64>
    %1 = stablehlo.slice %arg1 [2:6, 1:6] : (tensor<6x7xf64>) -> tensor<4x5xf64>
    %2 = stablehlo.slice %arg1 [0:4, 1:6] : (tensor<6x7xf64>) -> tensor<4x5xf64>
    %3 = stablehlo.add %1, %2 : tensor<4x5xf64>
    %4 = stablehlo.slice %arg1 [1:5, 2:7] : (tensor<6x7xf64>) -> tensor<4x5xf64>
    %5 = stablehlo.add %3, %4 : tensor<4x5xf64>
    %6 = stablehlo.slice %arg1 [1:5, 0:5] : (tensor<6x7xf64>) -> tensor<4x5xf64>
    %7 = stablehlo.add %5, %6 : tensor<4x5xf64>
    %8 = stablehlo.slice %arg1 [1:5, 1:6] : (tensor<6x7xf64>) -> tensor<4x5xf64>
    %cst = stablehlo.constant dense<4.000000e+00> : tensor<f64>
    %9 = stablehlo.broadcast_in_dim %cst, dims = [] : (tensor<f64>) -> tensor<4x5xf64>
    %10 = stablehlo.multiply %9, %8 : tensor<4x5xf64>
    %11 = stablehlo.subtract %7, %10 : tensor<4x5xf64>
    %cst_0 = stablehlo.constant dense<2.000000e-01> : tensor<f64>
    %12 = stablehlo.broadcast_in_dim %cst_0, dims = [] : (tensor<f64>) -> tensor<4x5xf64>
    %13 = stablehlo.multiply %12, %11 : tensor<4x5xf64>
    %c_1 = stablehlo.constant dense<1> : tensor<i32>
    %14 = stablehlo.broadcast_in_dim %c_1, dims = [] : (tensor<i32>) -> tensor<1xi32>
    %c_2 = stablehlo.constant dense<1> : tensor<i32>
    %15 = stablehlo.broadcast_in_dim %c_2, dims = [] : (tensor<i32>) -> tensor<1xi32>
    %16 = stablehlo.concatenate %14, %15, dim = 0 : (tensor<1xi32>, tensor<1xi32>) -> tensor<2xi32>
    %17 = "stablehlo.scatter"(%arg1, %16, %13) <{indices_are_sorted = true, scatter_dimension_numbers = #stablehlo.scatter<update_window_dims = [0, 1], scatter_dims_to_operand_dims = [0, 1]>, unique_indices = true}> ({
    ^bb0(%arg2: tensor<f64>, %arg3: tensor<f64>):
      %34 = stablehlo.add %arg2, %arg3 : tensor<f64>
      stablehlo.return %34 : tensor<f64>
    }) : (tensor<6x7xf64>, tensor<2xi32>, tensor<4x5xf64>) -> tensor<6x7xf64>
    %c_3 = stablehlo.constant dense<0> : tensor<i32>
    %18 = stablehlo.broadcast_in_dim %c_3, dims = [] : (tensor<i32>) -> tensor<1xi32>
    %cst_4 = stablehlo.constant dense<1.000000e+00> : tensor<f64>
    %19 = stablehlo.broadcast_in_dim %cst_4, dims = [] : (tensor<f64>) -> tensor<7xf64>
    %20 = "stablehlo.scatter"(%17, %18, %19) <{indices_are_sorted = true, scatter_dimension_numbers = #stablehlo.scatter<update_window_dims = [0], inserted_window_dims = [0], scatter_dims_to_operand_dims = [0]>, unique_indices = true}> ({
    ^bb0(%arg2: tensor<f64>, %arg3: tensor<f64>):
      stablehlo.return %arg3 : tensor<f64>
    }) : (tensor<6x7xf64>, tensor<1xi32>, tensor<7xf64>) -> tensor<6x7xf64>
    %21 = stablehlo.slice %17 [4:5, 0:7] : (tensor<6x7xf64>) -> tensor<1x7xf64>
    %22 = stablehlo.reshape %21 : (tensor<1x7xf64>) -> tensor<7xf64>
    %c_5 = stablehlo.constant dense<5> : tensor<i32>
    %23 = stablehlo.broadcast_in_dim %c_5, dims = [] : (tensor<i32>) -> tensor<1xi32>
    %24 = "stablehlo.scatter"(%20, %23, %22) <{indices_are_sorted = true, scatter_dimension_numbers = #stablehlo.scatter<update_window_dims = [0], inserted_window_dims = [0], scatter_dims_to_operand_dims = [0]>, unique_indices = true}> ({
    ^bb0(%arg2: tensor<f64>, %arg3: tensor<f64>):
      stablehlo.return %arg3 : tensor<f64>
    }) : (tensor<6x7xf64>, tensor<1xi32>, tensor<7xf64>) -> tensor<6x7xf64>
    %25 = stablehlo.slice %24 [0:6, 5:6] : (tensor<6x7xf64>) -> tensor<6x1xf64>
    %26 = stablehlo.reshape %25 : (tensor<6x1xf64>) -> tensor<6xf64>
    %c_6 = stablehlo.constant dense<0> : tensor<i32>
    %27 = stablehlo.broadcast_in_dim %c_6, dims = [] : (tensor<i32>) -> tensor<1xi32>
    %28 = "stablehlo.scatter"(%24, %27, %26) <{indices_are_sorted = true, scatter_dimension_numbers = #stablehlo.scatter<update_window_dims = [0], inserted_window_dims = [1], scatter_dims_to_operand_dims = [1]>, unique_indices = true}> ({
    ^bb0(%arg2: tensor<f64>, %arg3: tensor<f64>):
      stablehlo.return %arg3 : tensor<f64>
    }) : (tensor<6x7xf64>, tensor<1xi32>, tensor<6xf64>) -> tensor<6x7xf64>
    %29 = stablehlo.slice %24 [0:6, 1:2] : (tensor<6x7xf64>) -> tensor<6x1xf64>
    %30 = stablehlo.reshape %29 : (tensor<6x1xf64>) -> tensor<6xf64>
    %31 = stablehlo.tanh %30 : tensor<6xf64>
    %c_7 = stablehlo.constant dense<6> : tensor<i32>
    %32 = stablehlo.broadcast_in_dim %c_7, dims = [] : (tensor<i32>) -> tensor<1xi32>
    %33 = "stablehlo.scatter"(%28, %32, %31) <{indices_are_sorted = true, scatter_dimension_numbers = #stablehlo.scatter<update_window_dims = [0], inserted_window_dims = [1], scatter_dims_to_operand_dims = [1]>, unique_indices = true}> ({
    ^bb0(%arg2: tensor<f64>, %arg3: tensor<f64>):
      stablehlo.return %arg3 : tensor<f64>
    }) : (tensor<6x7xf64>, tensor<1xi32>, tensor<6xf64>) -> tensor<6x7xf64>
    return %0, %33 : tensor<i64>, tensor<6x7xf64>
  }
}

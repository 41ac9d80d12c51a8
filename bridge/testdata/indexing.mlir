module @jit_f attributes {mhlo.num_partitions = 1 : i32, mhlo.num_replicas = 1 : i32} {
  func.func public @main(%arg0: tensor<2x3x3x4xf64> loc("x"), %arg1: tensor<2x3xi64> loc("at")) -> (tensor<3x2xf64> {jax.result_info = "result[0][0]"}, tensor<3x3x4xf64> {jax.result_info = "result[0][1]"}, tensor<3x3x4xf64> {jax.result_info = "result[0][2]"}, tensor<3x3x4xf64> {jax.result_info = "result[0][3]"}, tensor<3x2xf64> {jax.result_info = "result[1][0]"}, tensor<3x3x4xf64> {jax.result_info = "result[1][1]"}, tensor<3x3x4xf64> {jax.result_info = "result[1][2]"}, tensor<3x3x4xf64> {jax.result_info = "result[1][3]"}, tensor<2x3x2xf64> {jax.result_info = "result[2][0]"}, tensor<2x3x3x4xf64> {jax.result_info = "result[2][1]"}, tensor<2x3x3x4xf64> {jax.result_info = "result[2][2]"}, tensor<2x3x3x4xf64> {jax.result_info = "result[2][3]"}) {
    %c = stablehlo.constant dense<[0, 0, 1]> : tensor<3xi64>
    %0 = stablehlo.slice %arg0 [0:1, 0:3, 0:3, 0:4] : (tensor<2x3x3x4xf64>) -> tensor<1x3x3x4xf64>
    %1 = stablehlo.reshape %0 : (tensor<1x3x3x4xf64>) -> tensor<3x3x4xf64>
    %2 = "stablehlo.gather"(%1, %c) <{dimension_numbers = #stablehlo.gather<offset_dims = [0, 1], collapsed_slice_dims = [1], start_index_map = [2, 0, 1]>, indices_are_sorted = false, slice_sizes = array<i64: 3, 1, 2>}> : (tensor<3x3x4xf64>, tensor<3xi64>) -> tensor<3x2xf64>
    %3 = stablehlo.sine %2 : tensor<3x2xf64>
    %4 = stablehlo.iota dim = 0 : tensor<6xi64>
    %5 = stablehlo.reshape %4 : (tensor<6xi64>) -> tensor<3x2xi64>
    %6 = stablehlo.convert %5 : (tensor<3x2xi64>) -> tensor<3x2xf64>
    %cst = stablehlo.constant dense<6.000000e+00> : tensor<f64>
    %7 = stablehlo.broadcast_in_dim %cst, dims = [] : (tensor<f64>) -> tensor<3x2xf64>
    %8 = stablehlo.divide %6, %7 : tensor<3x2xf64>
    %9 = stablehlo.add %3, %8 : tensor<3x2xf64>
    %10 = "stablehlo.scatter"(%1, %c, %9) <{indices_are_sorted = false, scatter_dimension_numbers = #stablehlo.scatter<update_window_dims = [0, 1], inserted_window_dims = [1], scatter_dims_to_operand_dims = [2, 0, 1]>, unique_indices = false}> ({
    ^bb0(%arg2: tensor<f64>, %arg3: tensor<f64>):
      stablehlo.return %arg3 : tensor<f64>
    }) : (tensor<3x3x4xf64>, tensor<3xi64>, tensor<3x2xf64>) -> tensor<3x3x4xf64>
    %11 = "stablehlo.scatter"(%1, %c, %9) <{indices_are_sorted = false, scatter_dimension_numbers = #stablehlo.scatter<update_window_dims = [0, 1], inserted_window_dims = [1], scatter_dims_to_operand_dims = [2, 0, 1]>, unique_indices = false}> ({
    ^bb0(%arg2: tensor<f64>, %arg3: tensor<f64>):
      %41 = stablehlo.add %arg2, %arg3 : tensor<f64>
      stablehlo.return %41 : tensor<f64>
    }) : (tensor<3x3x4xf64>, tensor<3xi64>, tensor<3x2xf64>) -> tensor<3x3x4xf64>
    %12 = "stablehlo.scatter"(%1, %c, %9) <{indices_are_sorted = false, scatter_dimension_numbers = #stablehlo.scatter<update_window_dims = [0, 1], inserted_window_dims = [1], scatter_dims_to_operand_dims = [2, 0, 1]>, unique_indices = false}> ({
    ^bb0(%arg2: tensor<f64>, %arg3: tensor<f64>):
      %41 = stablehlo.maximum %arg2, %arg3 : tensor<f64>
      stablehlo.return %41 : tensor<f64>
    }) : (tensor<3x3x4xf64>, tensor<3xi64>, tensor<3x2xf64>) -> tensor<3x3x4xf64>
    %13 = stablehlo.slice %arg0 [0:1, 0:3, 0:3, 0:4] : (tensor<2x3x3x4xf64>) -> tensor<1x3x3x4xf64>
    %14 = stablehlo.reshape %13 : (tensor<1x3x3x4xf64>) -> tensor<3x3x4xf64>
    %15 = stablehlo.slice %arg1 [0:1, 0:3] : (tensor<2x3xi64>) -> tensor<1x3xi64>
    %16 = stablehlo.reshape %15 : (tensor<1x3xi64>) -> tensor<3xi64>
    %17 = "stablehlo.gather"(%14, %16) <{dimension_numbers = #stablehlo.gather<offset_dims = [0, 1], collapsed_slice_dims = [1], start_index_map = [2, 0, 1]>, indices_are_sorted = false, slice_sizes = array<i64: 3, 1, 2>}> : (tensor<3x3x4xf64>, tensor<3xi64>) -> tensor<3x2xf64>
    %18 = stablehlo.sine %17 : tensor<3x2xf64>
    %19 = stablehlo.iota dim = 0 : tensor<6xi64>
    %20 = stablehlo.reshape %19 : (tensor<6xi64>) -> tensor<3x2xi64>
    %21 = stablehlo.convert %20 : (tensor<3x2xi64>) -> tensor<3x2xf64>
    %cst_0 = stablehlo.constant dense<6.000000e+00> : tensor<f64>
    %22 = stablehlo.broadcast_in_dim %cst_0, dims = [] : (tensor<f64>) -> tensor<3x2xf64>
    %23 = stablehlo.divide %21, %22 : tensor<3x2xf64>
    %24 = stablehlo.add %18, %23 : tensor<3x2xf64>
    %25 = "stablehlo.scatter"(%14, %16, %24) <{indices_are_sorted = false, scatter_dimension_numbers = #stablehlo.scatter<update_window_dims = [0, 1], inserted_window_dims = [1], scatter_dims_to_operand_dims = [2, 0, 1]>, unique_indices = false}> ({
    ^bb0(%arg2: tensor<f64>, %arg3: tensor<f64>):
      stablehlo.return %arg3 : tensor<f64>
    }) : (tensor<3x3x4xf64>, tensor<3xi64>, tensor<3x2xf64>) -> tensor<3x3x4xf64>
    %26 = "stablehlo.scatter"(%14, %16, %24) <{indices_are_sorted = false, scatter_dimension_numbers = #stablehlo.scatter<update_window_dims = [0, 1], inserted_window_dims = [1], scatter_dims_to_operand_dims = [2, 0, 1]>, unique_indices = false}> ({
    ^bb0(%arg2: tensor<f64>, %arg3: tensor<f64>):
      %41 = stablehlo.add %arg2, %arg3 : tensor<f64>
      stablehlo.return %41 : tensor<f64>
    }) : (tensor<3x3x4xf64>, tensor<3xi64>, tensor<3x2xf64>) -> tensor<3x3x4xf64>
    %27 = "stablehlo.scatter"(%14, %16, %24) <{indices_are_sorted = false, scatter_dimension_numbers = #stablehlo.scatter<update_window_dims = [0, 1], inserted_window_dims = [1], scatter_dims_to_operand_dims = [2, 0, 1]>, unique_indices = false}> ({
    ^bb0(%arg2: tensor<f64>, %arg3: tensor<f64>):
      %41 = stablehlo.maximum %arg2, %arg3 : tensor<f64>
      stablehlo.return %41 : tensor<f64>
    }) : (tensor<3x3x4xf64>, tensor<3xi64>, tensor<3x2xf64>) -> tensor<3x3x4xf64>
    %28 = "stablehlo.gather"(%arg0, %arg1) <{dimension_numbers = #stablehlo.gather<offset_dims = [1, 2], collapsed_slice_dims = [2], operand_batching_dims = [0], start_indices_batching_dims = [0], start_index_map = [3, 1, 2], index_vector_dim = 1>, indices_are_sorted = false, slice_sizes = array<i64: 1, 3, 1, 2>}> : (tensor<2x3x3x4xf64>, tensor<2x3xi64>) -> tensor<2x3x2xf64>
    %29 = stablehlo.sine %28 : tensor<2x3x2xf64>
    %30 = stablehlo.iota dim = 0 : tensor<6xi64>
    %31 = stablehlo.reshape %30 : (tensor<6xi64>) -> tensor<3x2xi64>
    %32 = stablehlo.convert %31 : (tensor<3x2xi64>) -> tensor<3x2xf64>
    %cst_1 = stablehlo.constant dense<6.000000e+00> : tensor<f64>
    %33 = stablehlo.broadcast_in_dim %cst_1, dims = [] : (tensor<f64>) -> tensor<3x2xf64>
    %34 = stablehlo.divide %32, %33 : tensor<3x2xf64>
    %35 = stablehlo.broadcast_in_dim %34, dims = [1, 2] : (tensor<3x2xf64>) -> tensor<1x3x2xf64>
    %36 = stablehlo.broadcast_in_dim %35, dims = [0, 1, 2] : (tensor<1x3x2xf64>) -> tensor<2x3x2xf64>
    %37 = stablehlo.add %29, %36 : tensor<2x3x2xf64>
    %38 = "stablehlo.scatter"(%arg0, %arg1, %37) <{indices_are_sorted = false, scatter_dimension_numbers = #stablehlo.scatter<update_window_dims = [1, 2], inserted_window_dims = [2], input_batching_dims = [0], scatter_indices_batching_dims = [0], scatter_dims_to_operand_dims = [3, 1, 2], index_vector_dim = 1>, unique_indices = false}> ({
    ^bb0(%arg2: tensor<f64>, %arg3: tensor<f64>):
      stablehlo.return %arg3 : tensor<f64>
    }) : (tensor<2x3x3x4xf64>, tensor<2x3xi64>, tensor<2x3x2xf64>) -> tensor<2x3x3x4xf64>
    %39 = "stablehlo.scatter"(%arg0, %arg1, %37) <{indices_are_sorted = false, scatter_dimension_numbers = #stablehlo.scatter<update_window_dims = [1, 2], inserted_window_dims = [2], input_batching_dims = [0], scatter_indices_batching_dims = [0], scatter_dims_to_operand_dims = [3, 1, 2], index_vector_dim = 1>, unique_indices = false}> ({
    ^bb0(%arg2: tensor<f64>, %arg3: tensor<f64>):
      %41 = stablehlo.add %arg2, %arg3 : tensor<f64>
      stablehlo.return %41 : tensor<f64>
    }) : (tensor<2x3x3x4xf64>, tensor<2x3xi64>, tensor<2x3x2xf64>) -> tensor<2x3x3x4xf64>
    %40 = "stablehlo.scatter"(%arg0, %arg1, %37) <{indices_are_sorted = false, scatter_dimension_numbers = #stablehlo.scatter<update_window_dims = [1, 2], inserted_window_dims = [2], input_batching_dims = [0], scatter_indices_batching_dims = [0], scatter_dims_to_operand_dims = [3, 1, 2], index_vector_dim = 1>, unique_indices = false}> ({
    ^bb0(%arg2: tensor<f64>, %arg3: tensor<f64>):
      %41 = stablehlo.maximum %arg2, %arg3 : tensor<f64>
      stablehlo.return %41 : tensor<f64>
    }) : (tensor<2x3x3x4xf64>, tensor<2x3xi64>, tensor<2x3x2xf64>) -> tensor<2x3x3x4xf64>
    return %9, %10, %11, %12, %24, %25, %26, %27, %37, %38, %39, %40 : tensor<3x2xf64>, tensor<3x3x4xf64>, tensor<3x3x4xf64>, tensor<3x3x4xf64>, tensor<3x2xf64>, tensor<3x3x4xf64>, tensor<3x3x4xf64>, tensor<3x3x4xf64>, tensor<2x3x2xf64>, tensor<2x3x3x4xf64>, tensor<2x3x3x4xf64>, tensor<2x3x3x4xf64>
  }
}

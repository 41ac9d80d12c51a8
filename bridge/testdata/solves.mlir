module @jit_f attributes {mhlo.num_partitions = 1 : i32, mhlo.num_replicas = 1 : i32} {
  func.func public @main(%arg0: tensor<2x3x3xcomplex<f64>> loc("a"), %arg1: tensor<2x3x2xcomplex<f64>> loc("b")) -> (tensor<2x2x3xf64> {jax.result_info = "result[0]"}, tensor<2x2x3xcomplex<f64>> {jax.result_info = "result[1]"}, tensor<2x3x2xf64> {jax.result_info = "result[2]"}, tensor<2x3x2xcomplex<f64>> {jax.result_info = "result[3]"}) {
    %0 = stablehlo.real %arg0 : (tensor<2x3x3xcomplex<f64>>) -> tensor<2x3x3xf64>
    %1 = stablehlo.real %arg1 : (tensor<2x3x2xcomplex<f64>>) -> tensor<2x3x2xf64>
    %2 = stablehlo.iota dim = 0 : tensor<3x3xi64>
    %3 = stablehlo.iota dim = 1 : tensor<3x3xi64>
    %c = stablehlo.constant dense<0> : tensor<i64>
    %4 = stablehlo.broadcast_in_dim %c, dims = [] : (tensor<i64>) -> tensor<3x3xi64>
    %5 = stablehlo.add %2, %4 : tensor<3x3xi64>
    %6 = stablehlo.compare EQ, %5, %3, SIGNED : (tensor<3x3xi64>, tensor<3x3xi64>) -> tensor<3x3xi1>
    %7 = stablehlo.convert %6 : (tensor<3x3xi1>) -> tensor<3x3xf64>
    %cst = stablehlo.constant dense<3.000000e+00> : tensor<f64>
    %8 = stablehlo.broadcast_in_dim %cst, dims = [] : (tensor<f64>) -> tensor<3x3xf64>
    %9 = stablehlo.multiply %8, %7 : tensor<3x3xf64>
    %10 = stablehlo.broadcast_in_dim %9, dims = [1, 2] : (tensor<3x3xf64>) -> tensor<1x3x3xf64>
    %11 = stablehlo.broadcast_in_dim %10, dims = [0, 1, 2] : (tensor<1x3x3xf64>) -> tensor<2x3x3xf64>
    %12 = stablehlo.add %0, %11 : tensor<2x3x3xf64>
    %13 = stablehlo.transpose %1, dims = [0, 2, 1] : (tensor<2x3x2xf64>) -> tensor<2x2x3xf64>
    %14 = stablehlo.custom_call @lapack_dtrsm_ffi(%12, %13) {backend_config = "", mhlo.backend_config = {diag = 78 : ui8, side = 82 : ui8, trans_x = 84 : ui8, uplo = 76 : ui8}, mhlo.frontend_attributes = {num_batch_dims = "1"}, operand_layouts = [dense<[1, 2, 0]> : tensor<3xindex>, dense<[1, 2, 0]> : tensor<3xindex>], output_operand_aliases = [#stablehlo.output_operand_alias<output_tuple_indices = [], operand_index = 1, operand_tuple_indices = []>], result_layouts = [dense<[1, 2, 0]> : tensor<3xindex>], sdy.sharding_rule = #sdy.op_sharding_rule<([i, j, k], [i, l, m])->([i, n, o]) {i=2, j=3, k=3, l=2, m=3, n=2, o=3}, custom>} : (tensor<2x3x3xf64>, tensor<2x2x3xf64>) -> tensor<2x2x3xf64>
    %15 = stablehlo.iota dim = 0 : tensor<3x3xi64>
    %16 = stablehlo.iota dim = 1 : tensor<3x3xi64>
    %c_0 = stablehlo.constant dense<0> : tensor<i64>
    %17 = stablehlo.broadcast_in_dim %c_0, dims = [] : (tensor<i64>) -> tensor<3x3xi64>
    %18 = stablehlo.add %15, %17 : tensor<3x3xi64>
    %19 = stablehlo.compare EQ, %18, %16, SIGNED : (tensor<3x3xi64>, tensor<3x3xi64>) -> tensor<3x3xi1>
    %20 = stablehlo.convert %19 : (tensor<3x3xi1>) -> tensor<3x3xf64>
    %cst_1 = stablehlo.constant dense<3.000000e+00> : tensor<f64>
    %21 = stablehlo.broadcast_in_dim %cst_1, dims = [] : (tensor<f64>) -> tensor<3x3xf64>
    %22 = stablehlo.multiply %21, %20 : tensor<3x3xf64>
    %23 = stablehlo.convert %22 : (tensor<3x3xf64>) -> tensor<3x3xcomplex<f64>>
    %24 = stablehlo.broadcast_in_dim %23, dims = [1, 2] : (tensor<3x3xcomplex<f64>>) -> tensor<1x3x3xcomplex<f64>>
    %25 = stablehlo.broadcast_in_dim %24, dims = [0, 1, 2] : (tensor<1x3x3xcomplex<f64>>) -> tensor<2x3x3xcomplex<f64>>
    %26 = stablehlo.add %arg0, %25 : tensor<2x3x3xcomplex<f64>>
    %27 = stablehlo.transpose %arg1, dims = [0, 2, 1] : (tensor<2x3x2xcomplex<f64>>) -> tensor<2x2x3xcomplex<f64>>
    %28 = stablehlo.custom_call @lapack_ztrsm_ffi(%26, %27) {backend_config = "", mhlo.backend_config = {diag = 78 : ui8, side = 82 : ui8, trans_x = 67 : ui8, uplo = 76 : ui8}, mhlo.frontend_attributes = {num_batch_dims = "1"}, operand_layouts = [dense<[1, 2, 0]> : tensor<3xindex>, dense<[1, 2, 0]> : tensor<3xindex>], output_operand_aliases = [#stablehlo.output_operand_alias<output_tuple_indices = [], operand_index = 1, operand_tuple_indices = []>], result_layouts = [dense<[1, 2, 0]> : tensor<3xindex>], sdy.sharding_rule = #sdy.op_sharding_rule<([i, j, k], [i, l, m])->([i, n, o]) {i=2, j=3, k=3, l=2, m=3, n=2, o=3}, custom>} : (tensor<2x3x3xcomplex<f64>>, tensor<2x2x3xcomplex<f64>>) -> tensor<2x2x3xcomplex<f64>>
    %29 = stablehlo.slice %0 [0:2, 0:1, 0:3] : (tensor<2x3x3xf64>) -> tensor<2x1x3xf64>
    %30 = stablehlo.reshape %29 : (tensor<2x1x3xf64>) -> tensor<2x3xf64>
    %c_2 = stablehlo.constant dense<0> : tensor<i32>
    %31 = stablehlo.broadcast_in_dim %c_2, dims = [] : (tensor<i32>) -> tensor<1xi32>
    %cst_3 = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %32 = stablehlo.broadcast_in_dim %cst_3, dims = [] : (tensor<f64>) -> tensor<2xf64>
    %33 = "stablehlo.scatter"(%30, %31, %32) <{indices_are_sorted = true, scatter_dimension_numbers = #stablehlo.scatter<update_window_dims = [0], inserted_window_dims = [1], scatter_dims_to_operand_dims = [1]>, unique_indices = true}> ({
    ^bb0(%arg2: tensor<f64>, %arg3: tensor<f64>):
      stablehlo.return %arg3 : tensor<f64>
    }) : (tensor<2x3xf64>, tensor<1xi32>, tensor<2xf64>) -> tensor<2x3xf64>
    %34 = stablehlo.slice %0 [0:2, 2:3, 0:3] : (tensor<2x3x3xf64>) -> tensor<2x1x3xf64>
    %35 = stablehlo.reshape %34 : (tensor<2x1x3xf64>) -> tensor<2x3xf64>
    %c_4 = stablehlo.constant dense<2> : tensor<i32>
    %36 = stablehlo.broadcast_in_dim %c_4, dims = [] : (tensor<i32>) -> tensor<1xi32>
    %cst_5 = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %37 = stablehlo.broadcast_in_dim %cst_5, dims = [] : (tensor<f64>) -> tensor<2xf64>
    %38 = "stablehlo.scatter"(%35, %36, %37) <{indices_are_sorted = true, scatter_dimension_numbers = #stablehlo.scatter<update_window_dims = [0], inserted_window_dims = [1], scatter_dims_to_operand_dims = [1]>, unique_indices = true}> ({
    ^bb0(%arg2: tensor<f64>, %arg3: tensor<f64>):
      stablehlo.return %arg3 : tensor<f64>
    }) : (tensor<2x3xf64>, tensor<1xi32>, tensor<2xf64>) -> tensor<2x3xf64>
    %39 = stablehlo.slice %0 [0:2, 1:2, 0:3] : (tensor<2x3x3xf64>) -> tensor<2x1x3xf64>
    %40 = stablehlo.reshape %39 : (tensor<2x1x3xf64>) -> tensor<2x3xf64>
    %cst_6 = stablehlo.constant dense<6.000000e+00> : tensor<f64>
    %41 = stablehlo.broadcast_in_dim %cst_6, dims = [] : (tensor<f64>) -> tensor<2x3xf64>
    %42 = stablehlo.add %40, %41 : tensor<2x3xf64>
    %43:5 = stablehlo.custom_call @lapack_dgtsv_ffi(%33, %42, %38, %1) {backend_config = "", mhlo.backend_config = {}, mhlo.frontend_attributes = {num_batch_dims = "1"}, operand_layouts = [dense<[1, 0]> : tensor<2xindex>, dense<[1, 0]> : tensor<2xindex>, dense<[1, 0]> : tensor<2xindex>, dense<[1, 2, 0]> : tensor<3xindex>], output_operand_aliases = [#stablehlo.output_operand_alias<output_tuple_indices = [0], operand_index = 0, operand_tuple_indices = []>, #stablehlo.output_operand_alias<output_tuple_indices = [1], operand_index = 1, operand_tuple_indices = []>, #stablehlo.output_operand_alias<output_tuple_indices = [2], operand_index = 2, operand_tuple_indices = []>, #stablehlo.output_operand_alias<output_tuple_indices = [3], operand_index = 3, operand_tuple_indices = []>], result_layouts = [dense<[1, 0]> : tensor<2xindex>, dense<[1, 0]> : tensor<2xindex>, dense<[1, 0]> : tensor<2xindex>, dense<[1, 2, 0]> : tensor<3xindex>, dense<0> : tensor<1xindex>], sdy.sharding_rule = #sdy.op_sharding_rule<([i, j], [i, k], [i, l], [i, m, n])->([i, o], [i, p], [i, q], [i, r, s], [i]) {i=2, j=3, k=3, l=3, m=3, n=2, o=3, p=3, q=3, r=3, s=2}, custom>} : (tensor<2x3xf64>, tensor<2x3xf64>, tensor<2x3xf64>, tensor<2x3x2xf64>) -> (tensor<2x3xf64>, tensor<2x3xf64>, tensor<2x3xf64>, tensor<2x3x2xf64>, tensor<2xi32>)
    %c_7 = stablehlo.constant dense<0> : tensor<i32>
    %44 = stablehlo.broadcast_in_dim %c_7, dims = [] : (tensor<i32>) -> tensor<2xi32>
    %45 = stablehlo.compare EQ, %43#4, %44, SIGNED : (tensor<2xi32>, tensor<2xi32>) -> tensor<2xi1>
    %46 = stablehlo.broadcast_in_dim %45, dims = [0] : (tensor<2xi1>) -> tensor<2x1x1xi1>
    %cst_8 = stablehlo.constant dense<0x7FF8000000000000> : tensor<f64>
    %47 = stablehlo.broadcast_in_dim %cst_8, dims = [] : (tensor<f64>) -> tensor<2x3x2xf64>
    %48 = stablehlo.broadcast_in_dim %46, dims = [0, 1, 2] : (tensor<2x1x1xi1>) -> tensor<2x3x2xi1>
    %49 = stablehlo.select %48, %43#3, %47 : tensor<2x3x2xi1>, tensor<2x3x2xf64>
    %50 = stablehlo.slice %arg0 [0:2, 0:1, 0:3] : (tensor<2x3x3xcomplex<f64>>) -> tensor<2x1x3xcomplex<f64>>
    %51 = stablehlo.reshape %50 : (tensor<2x1x3xcomplex<f64>>) -> tensor<2x3xcomplex<f64>>
    %c_9 = stablehlo.constant dense<0> : tensor<i32>
    %52 = stablehlo.broadcast_in_dim %c_9, dims = [] : (tensor<i32>) -> tensor<1xi32>
    %cst_10 = stablehlo.constant dense<(0.000000e+00,0.000000e+00)> : tensor<complex<f64>>
    %53 = stablehlo.broadcast_in_dim %cst_10, dims = [] : (tensor<complex<f64>>) -> tensor<2xcomplex<f64>>
    %54 = "stablehlo.scatter"(%51, %52, %53) <{indices_are_sorted = true, scatter_dimension_numbers = #stablehlo.scatter<update_window_dims = [0], inserted_window_dims = [1], scatter_dims_to_operand_dims = [1]>, unique_indices = true}> ({
    ^bb0(%arg2: tensor<complex<f64>>, %arg3: tensor<complex<f64>>):
      stablehlo.return %arg3 : tensor<complex<f64>>
    }) : (tensor<2x3xcomplex<f64>>, tensor<1xi32>, tensor<2xcomplex<f64>>) -> tensor<2x3xcomplex<f64>>
    %55 = stablehlo.slice %arg0 [0:2, 2:3, 0:3] : (tensor<2x3x3xcomplex<f64>>) -> tensor<2x1x3xcomplex<f64>>
    %56 = stablehlo.reshape %55 : (tensor<2x1x3xcomplex<f64>>) -> tensor<2x3xcomplex<f64>>
    %c_11 = stablehlo.constant dense<2> : tensor<i32>
    %57 = stablehlo.broadcast_in_dim %c_11, dims = [] : (tensor<i32>) -> tensor<1xi32>
    %cst_12 = stablehlo.constant dense<(0.000000e+00,0.000000e+00)> : tensor<complex<f64>>
    %58 = stablehlo.broadcast_in_dim %cst_12, dims = [] : (tensor<complex<f64>>) -> tensor<2xcomplex<f64>>
    %59 = "stablehlo.scatter"(%56, %57, %58) <{indices_are_sorted = true, scatter_dimension_numbers = #stablehlo.scatter<update_window_dims = [0], inserted_window_dims = [1], scatter_dims_to_operand_dims = [1]>, unique_indices = true}> ({
    ^bb0(%arg2: tensor<complex<f64>>, %arg3: tensor<complex<f64>>):
      stablehlo.return %arg3 : tensor<complex<f64>>
    }) : (tensor<2x3xcomplex<f64>>, tensor<1xi32>, tensor<2xcomplex<f64>>) -> tensor<2x3xcomplex<f64>>
    %60 = stablehlo.slice %arg0 [0:2, 1:2, 0:3] : (tensor<2x3x3xcomplex<f64>>) -> tensor<2x1x3xcomplex<f64>>
    %61 = stablehlo.reshape %60 : (tensor<2x1x3xcomplex<f64>>) -> tensor<2x3xcomplex<f64>>
    %cst_13 = stablehlo.constant dense<(6.000000e+00,0.000000e+00)> : tensor<complex<f64>>
    %62 = stablehlo.broadcast_in_dim %cst_13, dims = [] : (tensor<complex<f64>>) -> tensor<2x3xcomplex<f64>>
    %63 = stablehlo.add %61, %62 : tensor<2x3xcomplex<f64>>
    %64:5 = stablehlo.custom_call @lapack_zgtsv_ffi(%54, %63, %59, %arg1) {backend_config = "", mhlo.backend_config = {}, mhlo.frontend_attributes = {num_batch_dims = "1"}, operand_layouts = [dense<[1, 0]> : tensor<2xindex>, dense<[1, 0]> : tensor<2xindex>, dense<[1, 0]> : tensor<2xindex>, dense<[1, 2, 0]> : tensor<3xindex>], output_operand_aliases = [#stablehlo.output_operand_alias<output_tuple_indices = [0], operand_index = 0, operand_tuple_indices = []>, #stablehlo.output_operand_alias<output_tuple_indices = [1], operand_index = 1, operand_tuple_indices = []>, #stablehlo.output_operand_alias<output_tuple_indices = [2], operand_index = 2, operand_tuple_indices = []>, #stablehlo.output_operand_alias<output_tuple_indices = [3], operand_index = 3, operand_tuple_indices = []>], result_layouts = [dense<[1, 0]> : tensor<2xindex>, dense<[1, 0]> : tensor<2xindex>, dense<[1, 0]> : tensor<2xindex>, dense<[1, 2, 0]> : tensor<3xindex>, dense<0> : tensor<1xindex>], sdy.sharding_rule = #sdy.op_sharding_rule<([i, j], [i, k], [i, l], [i, m, n])->([i, o], [i, p], [i, q], [i, r, s], [i]) {i=2, j=3, k=3, l=3, m=3, n=2, o=3, p=3, q=3, r=3, s=2}, custom>} : (tensor<2x3xcomplex<f64>>, tensor<2x3xcomplex<f64>>, tensor<2x3xcomplex<f64>>, tensor<2x3x2xcomplex<f64>>) -> (tensor<2x3xcomplex<f64>>, tensor<2x3xcomplex<f64>>, tensor<2x3xcomplex<f64>>, tensor<2x3x2xcomplex<f64>>, tensor<2xi32>)
    %c_14 = stablehlo.constant dense<0> : tensor<i32>
    %65 = stablehlo.broadcast_in_dim %c_14, dims = [] : (tensor<i32>) -> tensor<2xi32>
    %66 = stablehlo.compare EQ, %64#4, %65, SIGNED : (tensor<2xi32>, tensor<2xi32>) -> tensor<2xi1>
    %67 = stablehlo.broadcast_in_dim %66, dims = [0] : (tensor<2xi1>) -> tensor<2x1x1xi1>
    %cst_15 = stablehlo.constant dense<(0x7FF8000000000000,0x7FF8000000000000)> : tensor<complex<f64>>
    %68 = stablehlo.broadcast_in_dim %cst_15, dims = [] : (tensor<complex<f64>>) -> tensor<2x3x2xcomplex<f64>>
    %69 = stablehlo.broadcast_in_dim %67, dims = [0, 1, 2] : (tensor<2x1x1xi1>) -> tensor<2x3x2xi1>
    %70 = stablehlo.select %69, %64#3, %68 : tensor<2x3x2xi1>, tensor<2x3x2xcomplex<f64>>
    return %14, %28, %49, %70 : tensor<2x2x3xf64>, tensor<2x2x3xcomplex<f64>>, tensor<2x3x2xf64>, tensor<2x3x2xcomplex<f64>>
  }
}

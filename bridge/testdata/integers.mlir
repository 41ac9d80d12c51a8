module @jit_f attributes {mhlo.num_partitions = 1 : i32, mhlo.num_replicas = 1 : i32} {
  func.func public @main(%arg0: tensor<8xi32> loc("a"), %arg1: tensor<8xi32> loc("b"), %arg2: tensor<8xf64> loc("x")) -> (tensor<8xi32> {jax.result_info = "result[0]"}, tensor<8xi32> {jax.result_info = "result[1]"}, tensor<8xi32> {jax.result_info = "result[2]"}, tensor<8xi32> {jax.result_info = "result[3]"}, tensor<8xi32> {jax.result_info = "result[4]"}, tensor<8xi32> {jax.result_info = "result[5]"}, tensor<8xi32> {jax.result_info = "result[6]"}, tensor<i64> {jax.result_info = "result[7]"}, tensor<i32> {jax.result_info = "result[8]"}, tensor<i32> {jax.result_info = "result[9]"}, tensor<8xi32> {jax.result_info = "result[10]"}, tensor<8xi32> {jax.result_info = "result[11]"}, tensor<8xi32> {jax.result_info = "result[12]"}, tensor<8xi32> {jax.result_info = "result[13]"}, tensor<8xi32> {jax.result_info = "result[14]"}, tensor<8xi32> {jax.result_info = "result[15]"}, tensor<8xi32> {jax.result_info = "result[16]"}, tensor<8xi32> {jax.result_info = "result[17]"}, tensor<8xi32> {jax.result_info = "result[18]"}, tensor<8xi32> {jax.result_info = "result[19]"}, tensor<8xi32> {jax.result_info = "result[20]"}, tensor<8xui8> {jax.result_info = "result[21]"}, tensor<8xi64> {jax.result_info = "result[22]"}, tensor<8xi32> {jax.result_info = "result[23]"}, tensor<i64> {jax.result_info = "result[24]"}, tensor<8xi64> {jax.result_info = "result[25]"}, tensor<i32> {jax.result_info = "result[26]"}) {
    %c = stablehlo.constant dense<40> : tensor<i64>
    %0 = call @remainder(%arg1, %c) : (tensor<8xi32>, tensor<i64>) -> tensor<8xi32>
    %c_0 = stablehlo.constant dense<3> : tensor<i32>
    %1 = stablehlo.broadcast_in_dim %c_0, dims = [] : (tensor<i32>) -> tensor<8xi32>
    %2 = stablehlo.subtract %0, %1 : tensor<8xi32>
    %3 = stablehlo.convert %arg0 : (tensor<8xi32>) -> tensor<8xi64>
    %4 = stablehlo.add %arg0, %arg1 : tensor<8xi32>
    %5 = stablehlo.subtract %arg0, %arg1 : tensor<8xi32>
    %6 = stablehlo.multiply %arg0, %arg1 : tensor<8xi32>
    %7 = stablehlo.negate %arg0 : tensor<8xi32>
    %8 = stablehlo.abs %arg0 : tensor<8xi32>
    %9 = stablehlo.multiply %arg0, %arg0 : tensor<8xi32>
    %10 = stablehlo.multiply %9, %arg0 : tensor<8xi32>
    %11 = stablehlo.not %arg0 : tensor<8xi32>
    %12 = stablehlo.convert %arg0 : (tensor<8xi32>) -> tensor<8xi64>
    %c_1 = stablehlo.constant dense<0> : tensor<i64>
    %13 = stablehlo.reduce(%12 init: %c_1) applies stablehlo.add across dimensions = [0] : (tensor<8xi64>, tensor<i64>) -> tensor<i64>
    %c_2 = stablehlo.constant dense<0> : tensor<i32>
    %14 = stablehlo.reduce(%arg0 init: %c_2) applies stablehlo.add across dimensions = [0] : (tensor<8xi32>, tensor<i32>) -> tensor<i32>
    %c_3 = stablehlo.constant dense<1> : tensor<i32>
    %15 = stablehlo.reduce(%arg0 init: %c_3) applies stablehlo.multiply across dimensions = [0] : (tensor<8xi32>, tensor<i32>) -> tensor<i32>
    %16 = stablehlo.divide %arg0, %arg1 : tensor<8xi32>
    %17 = stablehlo.remainder %arg0, %arg1 : tensor<8xi32>
    %18 = call @floor_divide(%arg0, %2) : (tensor<8xi32>, tensor<8xi32>) -> tensor<8xi32>
    %19 = stablehlo.and %arg0, %arg1 : tensor<8xi32>
    %20 = stablehlo.or %arg0, %arg1 : tensor<8xi32>
    %21 = stablehlo.xor %arg0, %arg1 : tensor<8xi32>
    %22 = stablehlo.shift_left %arg0, %2 : tensor<8xi32>
    %23 = stablehlo.shift_right_arithmetic %arg0, %2 : tensor<8xi32>
    %24 = stablehlo.shift_right_logical %arg0, %2 : tensor<8xi32>
    %25 = stablehlo.popcnt %arg0 : tensor<8xi32>
    %26 = stablehlo.count_leading_zeros %arg0 : tensor<8xi32>
    %27 = stablehlo.convert %arg0 : (tensor<8xi32>) -> tensor<8xui8>
    %c_4 = stablehlo.constant dense<999> : tensor<i64>
    %28 = stablehlo.broadcast_in_dim %c_4, dims = [] : (tensor<i64>) -> tensor<8xi64>
    %29 = stablehlo.multiply %3, %28 : tensor<8xi64>
    %cst = stablehlo.constant dense<1.000000e+09> : tensor<f64>
    %30 = stablehlo.broadcast_in_dim %cst, dims = [] : (tensor<f64>) -> tensor<8xf64>
    %31 = stablehlo.multiply %30, %arg2 : tensor<8xf64>
    %32 = stablehlo.convert %31 : (tensor<8xf64>) -> tensor<8xi32>
    %33 = call @argmax(%arg0) : (tensor<8xi32>) -> tensor<i64>
    %c_5 = stablehlo.constant dense<-77> : tensor<i64>
    %34 = stablehlo.broadcast_in_dim %c_5, dims = [] : (tensor<i64>) -> tensor<8xi64>
    %35 = stablehlo.and %3, %34 : tensor<8xi64>
    %36 = stablehlo.dot_general %2, %2, contracting_dims = [0] x [0], precision = [DEFAULT, DEFAULT] : (tensor<8xi32>, tensor<8xi32>) -> tensor<i32>
    return %4, %5, %6, %7, %8, %10, %11, %13, %14, %15, %16, %17, %18, %19, %20, %21, %22, %23, %24, %25, %26, %27, %29, %32, %33, %35, %36 : tensor<8xi32>, tensor<8xi32>, tensor<8xi32>, tensor<8xi32>, tensor<8xi32>, tensor<8xi32>, tensor<8xi32>, tensor<i64>, tensor<i32>, tensor<i32>, tensor<8xi32>, tensor<8xi32>, tensor<8xi32>, tensor<8xi32>, tensor<8xi32>, tensor<8xi32>, tensor<8xi32>, tensor<8xi32>, tensor<8xi32>, tensor<8xi32>, tensor<8xi32>, tensor<8xui8>, tensor<8xi64>, tensor<8xi32>, tensor<i64>, tensor<8xi64>, tensor<i32>
  }
  func.func private @remainder(%arg0: tensor<8xi32>, %arg1: tensor<i64>) -> tensor<8xi32> {
    %0 = stablehlo.convert %arg1 : (tensor<i64>) -> tensor<i32>
    %c = stablehlo.constant dense<0> : tensor<i32>
    %1 = stablehlo.compare EQ, %0, %c, SIGNED : (tensor<i32>, tensor<i32>) -> tensor<i1>
    %c_0 = stablehlo.constant dense<1> : tensor<i32>
    %2 = call @_where(%1, %c_0, %0) : (tensor<i1>, tensor<i32>, tensor<i32>) -> tensor<i32>
    %3 = stablehlo.broadcast_in_dim %2, dims = [] : (tensor<i32>) -> tensor<8xi32>
    %4 = stablehlo.remainder %arg0, %3 : tensor<8xi32>
    %c_1 = stablehlo.constant dense<0> : tensor<i32>
    %5 = stablehlo.broadcast_in_dim %c_1, dims = [] : (tensor<i32>) -> tensor<8xi32>
    %6 = stablehlo.compare NE, %4, %5, SIGNED : (tensor<8xi32>, tensor<8xi32>) -> tensor<8xi1>
    %c_2 = stablehlo.constant dense<0> : tensor<i32>
    %7 = stablehlo.broadcast_in_dim %c_2, dims = [] : (tensor<i32>) -> tensor<8xi32>
    %8 = stablehlo.compare LT, %4, %7, SIGNED : (tensor<8xi32>, tensor<8xi32>) -> tensor<8xi1>
    %c_3 = stablehlo.constant dense<0> : tensor<i32>
    %9 = stablehlo.compare LT, %2, %c_3, SIGNED : (tensor<i32>, tensor<i32>) -> tensor<i1>
    %10 = stablehlo.broadcast_in_dim %9, dims = [] : (tensor<i1>) -> tensor<8xi1>
    %11 = stablehlo.compare NE, %8, %10, UNSIGNED : (tensor<8xi1>, tensor<8xi1>) -> tensor<8xi1>
    %12 = stablehlo.and %11, %6 : tensor<8xi1>
    %13 = stablehlo.broadcast_in_dim %2, dims = [] : (tensor<i32>) -> tensor<8xi32>
    %14 = stablehlo.add %4, %13 : tensor<8xi32>
    %15 = stablehlo.select %12, %14, %4 : tensor<8xi1>, tensor<8xi32>
    return %15 : tensor<8xi32>
  }
  func.func private @_where(%arg0: tensor<i1>, %arg1: tensor<i32>, %arg2: tensor<i32>) -> tensor<i32> {
    %0 = stablehlo.select %arg0, %arg1, %arg2 : tensor<i1>, tensor<i32>
    return %0 : tensor<i32>
  }
  func.func private @floor_divide(%arg0: tensor<8xi32>, %arg1: tensor<8xi32>) -> tensor<8xi32> {
    %0 = stablehlo.divide %arg0, %arg1 : tensor<8xi32>
    %1 = stablehlo.sign %arg0 : tensor<8xi32>
    %2 = stablehlo.sign %arg1 : tensor<8xi32>
    %3 = stablehlo.compare NE, %1, %2, SIGNED : (tensor<8xi32>, tensor<8xi32>) -> tensor<8xi1>
    %4 = stablehlo.remainder %arg0, %arg1 : tensor<8xi32>
    %c = stablehlo.constant dense<0> : tensor<i32>
    %5 = stablehlo.broadcast_in_dim %c, dims = [] : (tensor<i32>) -> tensor<8xi32>
    %6 = stablehlo.compare NE, %4, %5, SIGNED : (tensor<8xi32>, tensor<8xi32>) -> tensor<8xi1>
    %7 = stablehlo.and %3, %6 : tensor<8xi1>
    %c_0 = stablehlo.constant dense<1> : tensor<i32>
    %8 = stablehlo.broadcast_in_dim %c_0, dims = [] : (tensor<i32>) -> tensor<8xi32>
    %9 = stablehlo.subtract %0, %8 : tensor<8xi32>
    %10 = call @_where_0(%7, %9, %0) : (tensor<8xi1>, tensor<8xi32>, tensor<8xi32>) -> tensor<8xi32>
    return %10 : tensor<8xi32>
  }
  func.func private @_where_0(%arg0: tensor<8xi1>, %arg1: tensor<8xi32>, %arg2: tensor<8xi32>) -> tensor<8xi32> {
    %0 = stablehlo.select %arg0, %arg1, %arg2 : tensor<8xi1>, tensor<8xi32>
    return %0 : tensor<8xi32>
  }
  func.func private @argmax(%arg0: tensor<8xi32>) -> tensor<i64> {
    %0 = stablehlo.iota dim = 0 : tensor<8xi64>
    %c = stablehlo.constant dense<-2147483648> : tensor<i32>
    %c_0 = stablehlo.constant dense<0> : tensor<i64>
    %1:2 = stablehlo.reduce(%arg0 init: %c), (%0 init: %c_0) across dimensions = [0] : (tensor<8xi32>, tensor<8xi64>, tensor<i32>, tensor<i64>) -> (tensor<i32>, tensor<i64>)
     reducer(%arg1: tensor<i32>, %arg3: tensor<i32>) (%arg2: tensor<i64>, %arg4: tensor<i64>)  {
      %2 = stablehlo.compare GT, %arg1, %arg3, SIGNED : (tensor<i32>, tensor<i32>) -> tensor<i1>
      %3 = stablehlo.compare NE, %arg1, %arg1, SIGNED : (tensor<i32>, tensor<i32>) -> tensor<i1>
      %4 = stablehlo.or %2, %3 : tensor<i1>
      %5 = stablehlo.compare EQ, %arg1, %arg3, SIGNED : (tensor<i32>, tensor<i32>) -> tensor<i1>
      %6 = stablehlo.compare LT, %arg2, %arg4, SIGNED : (tensor<i64>, tensor<i64>) -> tensor<i1>
      %7 = stablehlo.and %5, %6 : tensor<i1>
      %8 = stablehlo.or %4, %7 : tensor<i1>
      %9 = stablehlo.select %4, %arg1, %arg3 : tensor<i1>, tensor<i32>
      %10 = stablehlo.select %8, %arg2, %arg4 : tensor<i1>, tensor<i64>
      stablehlo.return %9, %10 : tensor<i32>, tensor<i64>
    }
    return %1#1 : tensor<i64>
  }
}

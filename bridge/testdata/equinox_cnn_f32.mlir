module @jit_Sequential attributes {mhlo.num_partitions = 1 : i32, mhlo.num_replicas = 1 : i32} {
  func.func public @main(%arg0: tensor<2x8x8xf32> loc("x")) -> (tensor<3xf32> {jax.result_info = "result"}) {
    %cst = stablehlo.constant dense<[[[[-0.10242679, 0.135810345, -0.0482796095], [0.199697897, -0.0941828638, -0.216614515], [-0.144908682, 0.039196007, -0.120136276]], [[-0.135576695, 0.0497102961, 0.0791236311], [-0.151440307, 0.196619153, 0.0641897618], [0.227022827, -0.0266678855, 1.871890e-01]]], [[[0.216578156, -0.0051747337, 0.0726742595], [-0.118503511, 0.0312204752, -0.224102825], [-0.0575466342, 0.192580804, -0.0536375418]], [[0.0251996573, -0.0257486906, -0.059740968], [0.140621111, 0.19518818, -0.145184875], [-0.155229032, 0.205513537, -0.0997502952]]], [[[0.0291576404, 0.038157396, 0.0450714454], [-0.00855041575, -0.078638941, -0.191770524], [0.191712812, 0.212933347, -0.0390257351]], [[-0.0282088295, 0.102509394, 0.0963782072], [-0.00705830473, -0.181215599, 0.0870151445], [0.161168769, -0.196747497, -0.0701348856]]], [[[-0.00155240891, 0.214156404, -0.102260903], [-0.10234379, -0.173437595, -0.16474928], [-0.00871894694, -0.170907885, -0.188800797]], [[0.00998661108, -0.0746533051, 0.0634285882], [0.0189631041, -0.132237867, 0.083474867], [0.215003431, -0.19063817, 0.0952404141]]]]> : tensor<4x2x3x3xf32>
    %cst_0 = stablehlo.constant dense<[[[-0.186539307]], [[-0.0735449567]], [[-0.173916548]], [[0.146196961]]]> : tensor<4x1x1xf32>
    %cst_1 = stablehlo.constant dense<[[[[0.0557429157, -0.197567478], [-0.279969454, -0.11265035]], [[-0.242332652, 0.0797422602], [0.240436643, 0.13496238]]], [[[-0.191907659, 0.263468295], [-0.00270203431, 0.12276163]], [[-0.0827382206, -0.137785375], [0.0770645812, 0.192952231]]], [[[-0.0574142076, -0.21282582], [0.237128198, 0.144564107]], [[-0.232995525, 2.230020e-01], [0.148443982, -0.341053545]]], [[[-0.303855926, 0.0146518461], [0.312715799, -0.2214403]], [[-0.04364812, -0.0535353459], [0.113702923, -0.00417919736]]]]> : tensor<4x2x2x2xf32>
    %cst_2 = stablehlo.constant dense<[[[-0.289322674]], [[-0.097433649]], [[0.0859890952]], [[-2.415290e-01]]]> : tensor<4x1x1xf32>
    %cst_3 = stablehlo.constant dense<1.000000e+00> : tensor<16xf32>
    %cst_4 = stablehlo.constant dense<0.000000e+00> : tensor<16xf32>
    %cst_5 = stablehlo.constant dense<[[-0.215574503, -0.152616739, -0.125050247, -0.0122509599, -0.0218247771, 0.171406448, -0.151467383, -0.15879637, 0.0200704932, 0.00477272272, -0.201018333, -0.00196677446, 0.120899856, -0.212719858, -0.0957524776, -0.00660544634], [0.096509695, -0.186814785, 0.209383845, 0.215502143, -0.20661366, -0.0268504024, 0.00604462624, 0.104432702, -0.13521558, 0.144619763, 0.105266213, -0.061562717, 0.170076966, 0.164578855, -0.110244334, -0.0105146766], [-0.0981160402, -0.112056196, 0.0223867893, -0.0485259891, 0.238937855, 0.0585184693, -0.198665082, -0.240079522, 0.238927782, 0.204445422, -0.136950493, -0.186641693, -0.0930489302, 0.243878067, -0.0550362468, 0.177669406]]> : tensor<3x16xf32>
    %cst_6 = stablehlo.constant dense<[0.122843504, -0.0774782896, 0.125108123]> : tensor<3xf32>
    %0 = stablehlo.broadcast_in_dim %arg0, dims = [1, 2, 3] : (tensor<2x8x8xf32>) -> tensor<1x2x8x8xf32>
    %1 = stablehlo.convolution(%0, %cst) dim_numbers = [b, f, 0, 1]x[o, i, 0, 1]->[b, f, 0, 1], window = {stride = [1, 1], pad = [[1, 1], [1, 1]], lhs_dilate = [1, 1], rhs_dilate = [1, 1], reverse = [false, false]} {batch_group_count = 1 : i64, feature_group_count = 1 : i64, precision_config = [#stablehlo<precision DEFAULT>, #stablehlo<precision DEFAULT>]} : (tensor<1x2x8x8xf32>, tensor<4x2x3x3xf32>) -> tensor<1x4x8x8xf32>
    %2 = stablehlo.reshape %1 : (tensor<1x4x8x8xf32>) -> tensor<4x8x8xf32>
    %3 = stablehlo.broadcast_in_dim %cst_0, dims = [0, 1, 2] : (tensor<4x1x1xf32>) -> tensor<4x8x8xf32>
    %4 = stablehlo.add %2, %3 : tensor<4x8x8xf32>
    %5 = call @relu(%4) : (tensor<4x8x8xf32>) -> tensor<4x8x8xf32>
    %6 = stablehlo.transpose %5, dims = [1, 2, 0] : (tensor<4x8x8xf32>) -> tensor<8x8x4xf32>
    %7 = stablehlo.broadcast_in_dim %6, dims = [1, 2, 3] : (tensor<8x8x4xf32>) -> tensor<1x8x8x4xf32>
    %cst_7 = stablehlo.constant dense<0xFF800000> : tensor<f32>
    %8 = stablehlo.broadcast_in_dim %cst_7, dims = [] : (tensor<f32>) -> tensor<f32>
    %9 = "stablehlo.reduce_window"(%7, %8) <{base_dilations = array<i64: 1, 1, 1, 1>, padding = dense<0> : tensor<4x2xi64>, window_dilations = array<i64: 1, 1, 1, 1>, window_dimensions = array<i64: 1, 2, 2, 1>, window_strides = array<i64: 1, 2, 2, 1>}> ({
    ^bb0(%arg1: tensor<f32>, %arg2: tensor<f32>):
      %36 = stablehlo.maximum %arg1, %arg2 : tensor<f32>
      stablehlo.return %36 : tensor<f32>
    }) : (tensor<1x8x8x4xf32>, tensor<f32>) -> tensor<1x4x4x4xf32>
    %10 = stablehlo.reshape %9 : (tensor<1x4x4x4xf32>) -> tensor<4x4x4xf32>
    %11 = stablehlo.transpose %10, dims = [2, 0, 1] : (tensor<4x4x4xf32>) -> tensor<4x4x4xf32>
    %12 = stablehlo.broadcast_in_dim %11, dims = [1, 2, 3] : (tensor<4x4x4xf32>) -> tensor<1x4x4x4xf32>
    %13 = stablehlo.convolution(%12, %cst_1) dim_numbers = [b, f, 0, 1]x[o, i, 0, 1]->[b, f, 0, 1], window = {stride = [1, 1], pad = [[0, 0], [0, 0]], lhs_dilate = [1, 1], rhs_dilate = [2, 2], reverse = [false, false]} {batch_group_count = 1 : i64, feature_group_count = 2 : i64, precision_config = [#stablehlo<precision DEFAULT>, #stablehlo<precision DEFAULT>]} : (tensor<1x4x4x4xf32>, tensor<4x2x2x2xf32>) -> tensor<1x4x2x2xf32>
    %14 = stablehlo.reshape %13 : (tensor<1x4x2x2xf32>) -> tensor<4x2x2xf32>
    %15 = stablehlo.broadcast_in_dim %cst_2, dims = [0, 1, 2] : (tensor<4x1x1xf32>) -> tensor<4x2x2xf32>
    %16 = stablehlo.add %14, %15 : tensor<4x2x2xf32>
    %17 = stablehlo.reshape %16 : (tensor<4x2x2xf32>) -> tensor<16xf32>
    %cst_8 = stablehlo.constant dense<0.000000e+00> : tensor<f32>
    %18 = stablehlo.reduce(%17 init: %cst_8) applies stablehlo.add across dimensions = [0] : (tensor<16xf32>, tensor<f32>) -> tensor<f32>
    %19 = stablehlo.broadcast_in_dim %18, dims = [] : (tensor<f32>) -> tensor<1xf32>
    %cst_9 = stablehlo.constant dense<1.600000e+01> : tensor<f32>
    %20 = stablehlo.broadcast_in_dim %cst_9, dims = [] : (tensor<f32>) -> tensor<1xf32>
    %21 = stablehlo.divide %19, %20 : tensor<1xf32>
    %c = stablehlo.constant dense<0> : tensor<i32>
    %22 = call @_var(%17, %c) : (tensor<16xf32>, tensor<i32>) -> tensor<1xf32>
    %cst_10 = stablehlo.constant dense<0.000000e+00> : tensor<f32>
    %23 = stablehlo.broadcast_in_dim %cst_10, dims = [] : (tensor<f32>) -> tensor<1xf32>
    %24 = stablehlo.maximum %23, %22 : tensor<1xf32>
    %cst_11 = stablehlo.constant dense<9.99999974E-6> : tensor<f32>
    %25 = stablehlo.broadcast_in_dim %cst_11, dims = [] : (tensor<f32>) -> tensor<1xf32>
    %26 = stablehlo.add %24, %25 : tensor<1xf32>
    %27 = stablehlo.rsqrt %26 : tensor<1xf32>
    %28 = stablehlo.broadcast_in_dim %21, dims = [0] : (tensor<1xf32>) -> tensor<16xf32>
    %29 = stablehlo.subtract %17, %28 : tensor<16xf32>
    %30 = stablehlo.broadcast_in_dim %27, dims = [0] : (tensor<1xf32>) -> tensor<16xf32>
    %31 = stablehlo.multiply %29, %30 : tensor<16xf32>
    %32 = stablehlo.multiply %cst_3, %31 : tensor<16xf32>
    %33 = stablehlo.add %32, %cst_4 : tensor<16xf32>
    %34 = stablehlo.dot_general %cst_5, %33, contracting_dims = [1] x [0], precision = [DEFAULT, DEFAULT] : (tensor<3x16xf32>, tensor<16xf32>) -> tensor<3xf32>
    %35 = stablehlo.add %34, %cst_6 : tensor<3xf32>
    return %35 : tensor<3xf32>
  }
  func.func private @relu(%arg0: tensor<4x8x8xf32>) -> tensor<4x8x8xf32> {
    %cst = stablehlo.constant dense<0.000000e+00> : tensor<f32>
    %0 = stablehlo.broadcast_in_dim %cst, dims = [] : (tensor<f32>) -> tensor<4x8x8xf32>
    %1 = stablehlo.maximum %arg0, %0 : tensor<4x8x8xf32>
    return %1 : tensor<4x8x8xf32>
  }
  func.func private @_var(%arg0: tensor<16xf32>, %arg1: tensor<i32>) -> tensor<1xf32> {
    %cst = stablehlo.constant dense<0.000000e+00> : tensor<f32>
    %0 = stablehlo.reduce(%arg0 init: %cst) applies stablehlo.add across dimensions = [0] : (tensor<16xf32>, tensor<f32>) -> tensor<f32>
    %1 = stablehlo.broadcast_in_dim %0, dims = [] : (tensor<f32>) -> tensor<1xf32>
    %cst_0 = stablehlo.constant dense<1.600000e+01> : tensor<f32>
    %2 = stablehlo.broadcast_in_dim %cst_0, dims = [] : (tensor<f32>) -> tensor<1xf32>
    %3 = stablehlo.divide %1, %2 : tensor<1xf32>
    %4 = stablehlo.broadcast_in_dim %3, dims = [0] : (tensor<1xf32>) -> tensor<16xf32>
    %5 = stablehlo.subtract %arg0, %4 : tensor<16xf32>
    %6 = chlo.square %5 : tensor<16xf32> -> tensor<16xf32>
    %7 = stablehlo.convert %arg1 : (tensor<i32>) -> tensor<f32>
    %cst_1 = stablehlo.constant dense<1.600000e+01> : tensor<f32>
    %8 = stablehlo.subtract %cst_1, %7 : tensor<f32>
    %cst_2 = stablehlo.constant dense<0.000000e+00> : tensor<f32>
    %9 = stablehlo.reduce(%6 init: %cst_2) applies stablehlo.add across dimensions = [0] : (tensor<16xf32>, tensor<f32>) -> tensor<f32>
    %10 = stablehlo.broadcast_in_dim %9, dims = [] : (tensor<f32>) -> tensor<1xf32>
    %11 = stablehlo.broadcast_in_dim %8, dims = [] : (tensor<f32>) -> tensor<1xf32>
    %12 = stablehlo.divide %10, %11 : tensor<1xf32>
    %cst_3 = stablehlo.constant dense<0.000000e+00> : tensor<f32>
    %13 = stablehlo.compare GT, %8, %cst_3, FLOAT : (tensor<f32>, tensor<f32>) -> tensor<i1>
    %cst_4 = stablehlo.constant dense<0x7FC00000> : tensor<f32>
    %14 = call @_where(%13, %12, %cst_4) : (tensor<i1>, tensor<1xf32>, tensor<f32>) -> tensor<1xf32>
    return %14 : tensor<1xf32>
  }
  func.func private @_where(%arg0: tensor<i1>, %arg1: tensor<1xf32>, %arg2: tensor<f32>) -> tensor<1xf32> {
    %0 = stablehlo.convert %arg2 : tensor<f32>
    %1 = stablehlo.broadcast_in_dim %0, dims = [] : (tensor<f32>) -> tensor<1xf32>
    %2 = stablehlo.select %arg0, %arg1, %1 : tensor<i1>, tensor<1xf32>
    return %2 : tensor<1xf32>
  }
}

module @jit__lambda attributes {mhlo.num_partitions = 1 : i32, mhlo.num_replicas = 1 : i32} {
  func.func public @main(%arg0: tensor<1x6x6x2xf32> loc("x")) -> (tensor<1x6x6x2xf32> {jax.result_info = "result"}) {
    %cst = stablehlo.constant dense<[[[[0.158467203, -0.0682465136, 0.109816343, -0.284365654], [0.086742267, 0.19570896, -0.0622230023, -0.113270342]], [[0.136792913, -0.127521306, 0.0173963215, 0.250140727], [-0.361546099, 0.0637314096, -0.187721968, 0.109788917]], [[-0.0244264752, 0.00621101633, -0.0187761281, 0.0930304452], [0.0404364578, -0.490223169, 0.225002542, 0.0521755293]]], [[[0.0622094199, 0.122033194, -0.232115358, 0.460435063], [0.142958313, -0.2402675, 0.156202108, -0.368464768]], [[-0.225800112, 0.400783062, 0.468404412, -0.398460835], [-0.220064849, 0.370116949, -0.350207806, -0.0696022585]], [[0.363271415, 0.28419596, 0.159370676, 0.0443529785], [-0.00925466977, -0.106459796, -0.527337909, 0.25042823]]], [[[-0.0794017538, -0.0773257762, -0.101065531, 0.155910254], [-0.436647952, 0.463302881, 0.100470446, -0.103459924]], [[0.337703079, -0.392880231, -0.371965259, -0.304053307], [-0.0543285199, -0.188177273, 0.121213883, -0.0166115277]], [[0.139693201, 3.762710e-01, 0.0894223303, -0.535163641], [-0.253287137, -0.11680463, -0.159525394, 0.204038292]]]]> : tensor<3x3x2x4xf32>
    %cst_0 = stablehlo.constant dense<0.000000e+00> : tensor<4xf32>
    %cst_1 = stablehlo.constant dense<1.000000e+00> : tensor<4xf32>
    %cst_2 = stablehlo.constant dense<0.000000e+00> : tensor<4xf32>
    %cst_3 = stablehlo.constant dense<[[[[-0.0764568672, -0.140138134], [0.15452455, 0.126894385], [0.139953941, 0.239232332], [-0.219440833, -0.0214911904]], [[0.0931897684, 0.0962815657], [-0.0373387821, 0.313707888], [0.163266405, 0.0414646566], [0.108561479, -0.0356995314]], [[3.255340e-01, -0.298789769], [-0.0156317893, 1.337590e-03], [0.0819302201, -0.0507259853], [0.055655919, -9.56320785E-4]]], [[[0.265511632, 0.226514876], [0.0281894021, -0.105788946], [-0.13907136, -0.0269516259], [0.360079736, -0.0539610647]], [[-0.0246269312, 0.365003139], [-0.126578271, -0.120338082], [0.0266247205, 0.0488747843], [0.0505374745, -0.133161992]], [[0.233471885, 0.216719598], [-0.307115227, 0.049470935], [-0.141841367, -0.0701815933], [-0.152842224, 0.241317362]]], [[[0.18144089, 0.317413718], [0.110306971, -6.560100e-02], [-0.191413194, -0.125196829], [0.05348197, 0.0652021319]], [[0.239596725, 0.0413752645], [0.217205659, -0.118668906], [0.322651654, -0.0879248828], [0.299208701, -0.113639608]], [[0.0749887154, 0.118400566], [0.199158967, 0.109148137], [0.119987145, 0.202908725], [0.161614582, 0.243798837]]]]> : tensor<3x3x4x2xf32>
    %cst_4 = stablehlo.constant dense<0.000000e+00> : tensor<2xf32>
    %cst_5 = stablehlo.constant dense<[[-1.16799855, 0.533548415], [-0.974216461, -0.602471232]]> : tensor<2x2xf32>
    %cst_6 = stablehlo.constant dense<0.000000e+00> : tensor<2xf32>
    %c = stablehlo.constant dense<0> : tensor<i32>
    %0 = call @_pad(%arg0, %c) : (tensor<1x6x6x2xf32>, tensor<i32>) -> tensor<1x8x8x2xf32>
    %1 = stablehlo.convolution(%0, %cst) dim_numbers = [b, 0, 1, f]x[0, 1, i, o]->[b, 0, 1, f], window = {stride = [1, 1], pad = [[0, 0], [0, 0]], lhs_dilate = [1, 1], rhs_dilate = [1, 1], reverse = [false, false]} {batch_group_count = 1 : i64, feature_group_count = 1 : i64, precision_config = [#stablehlo<precision DEFAULT>, #stablehlo<precision DEFAULT>]} : (tensor<1x8x8x2xf32>, tensor<3x3x2x4xf32>) -> tensor<1x6x6x4xf32>
    %2 = stablehlo.reshape %cst_0 : (tensor<4xf32>) -> tensor<1x1x1x4xf32>
    %3 = stablehlo.broadcast_in_dim %2, dims = [0, 1, 2, 3] : (tensor<1x1x1x4xf32>) -> tensor<1x6x6x4xf32>
    %4 = stablehlo.add %1, %3 : tensor<1x6x6x4xf32>
    %5 = stablehlo.reshape %4 : (tensor<1x6x6x4xf32>) -> tensor<1x6x6x2x2xf32>
    %6 = chlo.square %5 : tensor<1x6x6x2x2xf32> -> tensor<1x6x6x2x2xf32>
    %cst_7 = stablehlo.constant dense<0.000000e+00> : tensor<f32>
    %7 = stablehlo.reduce(%5 init: %cst_7) applies stablehlo.add across dimensions = [1, 2, 4] : (tensor<1x6x6x2x2xf32>, tensor<f32>) -> tensor<1x2xf32>
    %cst_8 = stablehlo.constant dense<7.200000e+01> : tensor<f32>
    %8 = stablehlo.broadcast_in_dim %cst_8, dims = [] : (tensor<f32>) -> tensor<1x2xf32>
    %9 = stablehlo.divide %7, %8 : tensor<1x2xf32>
    %cst_9 = stablehlo.constant dense<0.000000e+00> : tensor<f32>
    %10 = stablehlo.reduce(%6 init: %cst_9) applies stablehlo.add across dimensions = [1, 2, 4] : (tensor<1x6x6x2x2xf32>, tensor<f32>) -> tensor<1x2xf32>
    %cst_10 = stablehlo.constant dense<7.200000e+01> : tensor<f32>
    %11 = stablehlo.broadcast_in_dim %cst_10, dims = [] : (tensor<f32>) -> tensor<1x2xf32>
    %12 = stablehlo.divide %10, %11 : tensor<1x2xf32>
    %13 = chlo.square %9 : tensor<1x2xf32> -> tensor<1x2xf32>
    %14 = stablehlo.subtract %12, %13 : tensor<1x2xf32>
    %cst_11 = stablehlo.constant dense<0.000000e+00> : tensor<f32>
    %15 = stablehlo.broadcast_in_dim %cst_11, dims = [] : (tensor<f32>) -> tensor<1x2xf32>
    %16 = stablehlo.maximum %15, %14 : tensor<1x2xf32>
    %17 = stablehlo.broadcast_in_dim %9, dims = [0, 1] : (tensor<1x2xf32>) -> tensor<1x2x2xf32>
    %18 = stablehlo.reshape %17 : (tensor<1x2x2xf32>) -> tensor<1x4xf32>
    %19 = stablehlo.broadcast_in_dim %16, dims = [0, 1] : (tensor<1x2xf32>) -> tensor<1x2x2xf32>
    %20 = stablehlo.reshape %19 : (tensor<1x2x2xf32>) -> tensor<1x4xf32>
    %21 = stablehlo.broadcast_in_dim %18, dims = [0, 3] : (tensor<1x4xf32>) -> tensor<1x1x1x4xf32>
    %22 = stablehlo.broadcast_in_dim %20, dims = [0, 3] : (tensor<1x4xf32>) -> tensor<1x1x1x4xf32>
    %23 = stablehlo.broadcast_in_dim %21, dims = [0, 1, 2, 3] : (tensor<1x1x1x4xf32>) -> tensor<1x6x6x4xf32>
    %24 = stablehlo.subtract %4, %23 : tensor<1x6x6x4xf32>
    %cst_12 = stablehlo.constant dense<9.99999997E-7> : tensor<f32>
    %25 = stablehlo.broadcast_in_dim %cst_12, dims = [] : (tensor<f32>) -> tensor<1x1x1x4xf32>
    %26 = stablehlo.add %22, %25 : tensor<1x1x1x4xf32>
    %27 = stablehlo.rsqrt %26 : tensor<1x1x1x4xf32>
    %28 = stablehlo.reshape %cst_1 : (tensor<4xf32>) -> tensor<1x1x1x4xf32>
    %29 = stablehlo.multiply %27, %28 : tensor<1x1x1x4xf32>
    %30 = stablehlo.broadcast_in_dim %29, dims = [0, 1, 2, 3] : (tensor<1x1x1x4xf32>) -> tensor<1x6x6x4xf32>
    %31 = stablehlo.multiply %24, %30 : tensor<1x6x6x4xf32>
    %32 = stablehlo.reshape %cst_2 : (tensor<4xf32>) -> tensor<1x1x1x4xf32>
    %33 = stablehlo.broadcast_in_dim %32, dims = [0, 1, 2, 3] : (tensor<1x1x1x4xf32>) -> tensor<1x6x6x4xf32>
    %34 = stablehlo.add %31, %33 : tensor<1x6x6x4xf32>
    %35 = stablehlo.multiply %34, %34 : tensor<1x6x6x4xf32>
    %36 = stablehlo.multiply %35, %34 : tensor<1x6x6x4xf32>
    %cst_13 = stablehlo.constant dense<4.471500e-02> : tensor<f32>
    %37 = stablehlo.broadcast_in_dim %cst_13, dims = [] : (tensor<f32>) -> tensor<1x6x6x4xf32>
    %38 = stablehlo.multiply %37, %36 : tensor<1x6x6x4xf32>
    %39 = stablehlo.add %34, %38 : tensor<1x6x6x4xf32>
    %cst_14 = stablehlo.constant dense<0.797884583> : tensor<f32>
    %40 = stablehlo.broadcast_in_dim %cst_14, dims = [] : (tensor<f32>) -> tensor<1x6x6x4xf32>
    %41 = stablehlo.multiply %40, %39 : tensor<1x6x6x4xf32>
    %42 = stablehlo.tanh %41 : tensor<1x6x6x4xf32>
    %cst_15 = stablehlo.constant dense<1.000000e+00> : tensor<f32>
    %43 = stablehlo.broadcast_in_dim %cst_15, dims = [] : (tensor<f32>) -> tensor<1x6x6x4xf32>
    %44 = stablehlo.add %43, %42 : tensor<1x6x6x4xf32>
    %cst_16 = stablehlo.constant dense<5.000000e-01> : tensor<f32>
    %45 = stablehlo.broadcast_in_dim %cst_16, dims = [] : (tensor<f32>) -> tensor<1x6x6x4xf32>
    %46 = stablehlo.multiply %45, %44 : tensor<1x6x6x4xf32>
    %47 = stablehlo.multiply %34, %46 : tensor<1x6x6x4xf32>
    %cst_17 = stablehlo.constant dense<0.000000e+00> : tensor<f32>
    %48 = stablehlo.broadcast_in_dim %cst_17, dims = [] : (tensor<f32>) -> tensor<f32>
    %49 = "stablehlo.reduce_window"(%47, %48) <{base_dilations = array<i64: 1, 1, 1, 1>, padding = dense<0> : tensor<4x2xi64>, window_dilations = array<i64: 1, 1, 1, 1>, window_dimensions = array<i64: 1, 2, 2, 1>, window_strides = array<i64: 1, 2, 2, 1>}> ({
    ^bb0(%arg1: tensor<f32>, %arg2: tensor<f32>):
      %73 = stablehlo.add %arg1, %arg2 : tensor<f32>
      stablehlo.return %73 : tensor<f32>
    }) : (tensor<1x6x6x4xf32>, tensor<f32>) -> tensor<1x3x3x4xf32>
    %cst_18 = stablehlo.constant dense<4.000000e+00> : tensor<f32>
    %50 = stablehlo.broadcast_in_dim %cst_18, dims = [] : (tensor<f32>) -> tensor<1x3x3x4xf32>
    %51 = stablehlo.divide %49, %50 : tensor<1x3x3x4xf32>
    %52 = call @softplus(%51) : (tensor<1x3x3x4xf32>) -> tensor<1x3x3x4xf32>
    %53 = stablehlo.convolution(%52, %cst_3) dim_numbers = [b, 0, 1, f]x[0, 1, i, o]->[b, 0, 1, f], window = {stride = [1, 1], pad = [[2, 1], [2, 1]], lhs_dilate = [2, 2], rhs_dilate = [1, 1], reverse = [false, false]} {batch_group_count = 1 : i64, feature_group_count = 1 : i64, precision_config = [#stablehlo<precision DEFAULT>, #stablehlo<precision DEFAULT>]} : (tensor<1x3x3x4xf32>, tensor<3x3x4x2xf32>) -> tensor<1x6x6x2xf32>
    %54 = stablehlo.reshape %cst_4 : (tensor<2xf32>) -> tensor<1x1x1x2xf32>
    %55 = stablehlo.broadcast_in_dim %54, dims = [0, 1, 2, 3] : (tensor<1x1x1x2xf32>) -> tensor<1x6x6x2xf32>
    %56 = stablehlo.add %53, %55 : tensor<1x6x6x2xf32>
    %cst_19 = stablehlo.constant dense<0xFF800000> : tensor<f32>
    %57 = stablehlo.reduce(%56 init: %cst_19) applies stablehlo.maximum across dimensions = [3] : (tensor<1x6x6x2xf32>, tensor<f32>) -> tensor<1x6x6xf32>
    %cst_20 = stablehlo.constant dense<0xFF800000> : tensor<f32>
    %58 = stablehlo.broadcast_in_dim %cst_20, dims = [] : (tensor<f32>) -> tensor<1x6x6xf32>
    %59 = stablehlo.maximum %58, %57 : tensor<1x6x6xf32>
    %60 = stablehlo.broadcast_in_dim %59, dims = [0, 1, 2] : (tensor<1x6x6xf32>) -> tensor<1x6x6x1xf32>
    %61 = stablehlo.broadcast_in_dim %60, dims = [0, 1, 2, 3] : (tensor<1x6x6x1xf32>) -> tensor<1x6x6x2xf32>
    %62 = stablehlo.subtract %56, %61 : tensor<1x6x6x2xf32>
    %63 = stablehlo.exponential %62 : tensor<1x6x6x2xf32>
    %cst_21 = stablehlo.constant dense<0.000000e+00> : tensor<f32>
    %64 = stablehlo.reduce(%63 init: %cst_21) applies stablehlo.add across dimensions = [3] : (tensor<1x6x6x2xf32>, tensor<f32>) -> tensor<1x6x6xf32>
    %65 = stablehlo.broadcast_in_dim %64, dims = [0, 1, 2] : (tensor<1x6x6xf32>) -> tensor<1x6x6x1xf32>
    %66 = stablehlo.broadcast_in_dim %65, dims = [0, 1, 2, 3] : (tensor<1x6x6x1xf32>) -> tensor<1x6x6x2xf32>
    %67 = stablehlo.divide %63, %66 : tensor<1x6x6x2xf32>
    %68 = stablehlo.dot_general %67, %cst_5, contracting_dims = [3] x [0], precision = [DEFAULT, DEFAULT] : (tensor<1x6x6x2xf32>, tensor<2x2xf32>) -> tensor<1x6x6x2xf32>
    %69 = stablehlo.reshape %cst_6 : (tensor<2xf32>) -> tensor<1x1x1x2xf32>
    %70 = stablehlo.broadcast_in_dim %69, dims = [0, 1, 2, 3] : (tensor<1x1x1x2xf32>) -> tensor<1x6x6x2xf32>
    %71 = stablehlo.add %68, %70 : tensor<1x6x6x2xf32>
    %72 = stablehlo.add %arg0, %71 : tensor<1x6x6x2xf32>
    return %72 : tensor<1x6x6x2xf32>
  }
  func.func private @_pad(%arg0: tensor<1x6x6x2xf32>, %arg1: tensor<i32>) -> tensor<1x8x8x2xf32> {
    %0 = stablehlo.slice %arg0 [0:1, 5:6, 0:6, 0:2] : (tensor<1x6x6x2xf32>) -> tensor<1x1x6x2xf32>
    %1 = stablehlo.slice %arg0 [0:1, 0:1, 0:6, 0:2] : (tensor<1x6x6x2xf32>) -> tensor<1x1x6x2xf32>
    %2 = stablehlo.concatenate %0, %arg0, %1, dim = 1 : (tensor<1x1x6x2xf32>, tensor<1x6x6x2xf32>, tensor<1x1x6x2xf32>) -> tensor<1x8x6x2xf32>
    %3 = stablehlo.slice %2 [0:1, 0:8, 5:6, 0:2] : (tensor<1x8x6x2xf32>) -> tensor<1x8x1x2xf32>
    %4 = stablehlo.slice %2 [0:1, 0:8, 0:1, 0:2] : (tensor<1x8x6x2xf32>) -> tensor<1x8x1x2xf32>
    %5 = stablehlo.concatenate %3, %2, %4, dim = 2 : (tensor<1x8x1x2xf32>, tensor<1x8x6x2xf32>, tensor<1x8x1x2xf32>) -> tensor<1x8x8x2xf32>
    return %5 : tensor<1x8x8x2xf32>
  }
  func.func private @softplus(%arg0: tensor<1x3x3x4xf32>) -> tensor<1x3x3x4xf32> {
    %cst = stablehlo.constant dense<0.000000e+00> : tensor<f32>
    %0 = stablehlo.broadcast_in_dim %cst, dims = [] : (tensor<f32>) -> tensor<1x3x3x4xf32>
    %1 = stablehlo.maximum %arg0, %0 : tensor<1x3x3x4xf32>
    %2 = stablehlo.broadcast_in_dim %cst, dims = [] : (tensor<f32>) -> tensor<1x3x3x4xf32>
    %3 = stablehlo.subtract %arg0, %2 : tensor<1x3x3x4xf32>
    %4 = stablehlo.compare NE, %3, %3, FLOAT : (tensor<1x3x3x4xf32>, tensor<1x3x3x4xf32>) -> tensor<1x3x3x4xi1>
    %5 = stablehlo.broadcast_in_dim %cst, dims = [] : (tensor<f32>) -> tensor<1x3x3x4xf32>
    %6 = stablehlo.add %arg0, %5 : tensor<1x3x3x4xf32>
    %7 = stablehlo.abs %3 : tensor<1x3x3x4xf32>
    %8 = stablehlo.negate %7 : tensor<1x3x3x4xf32>
    %9 = stablehlo.exponential %8 : tensor<1x3x3x4xf32>
    %10 = stablehlo.log_plus_one %9 : tensor<1x3x3x4xf32>
    %11 = stablehlo.add %1, %10 : tensor<1x3x3x4xf32>
    %12 = stablehlo.select %4, %6, %11 : tensor<1x3x3x4xi1>, tensor<1x3x3x4xf32>
    return %12 : tensor<1x3x3x4xf32>
  }
}

module @jit_Burgers attributes {mhlo.num_partitions = 1 : i32, mhlo.num_replicas = 1 : i32} {
  func.func public @main(%arg0: tensor<1x32xf32> loc("u")) -> (tensor<1x32xf32> {jax.result_info = "result"}) {
    %c = stablehlo.constant dense<[[true, true, true, true, true, true, true, true, true, true, false, false, false, false, false, false, false]]> : tensor<1x17xi1>
    %cst = stablehlo.constant dense<[[(0.000000e+00,0.000000e+00), (0.000000e+00,6.28318548), (0.000000e+00,12.566371), (0.000000e+00,18.849556), (0.000000e+00,25.1327419), (0.000000e+00,31.4159279), (0.000000e+00,37.6991119), (0.000000e+00,4.398230e+01), (0.000000e+00,50.2654839), (0.000000e+00,56.5486679), (0.000000e+00,62.8318558), (0.000000e+00,69.1150436), (0.000000e+00,75.3982238), (0.000000e+00,81.6814117), (0.000000e+00,87.9645996), (0.000000e+00,94.2477798), (0.000000e+00,100.530968)]]> : tensor<1x17xcomplex<f32>>
    %cst_0 = stablehlo.constant dense<[[(1.000000e+00,0.000000e+00), (0.961290717,0.000000e+00), (0.853923499,0.000000e+00), (0.700959086,0.000000e+00), (0.531711221,0.000000e+00), (0.372707784,0.000000e+00), (0.2414186,0.000000e+00), (0.144504771,0.000000e+00), (0.0799288079,0.000000e+00), (0.04085394,0.000000e+00), (0.0192962959,0.000000e+00), (0.00842215679,0.000000e+00), (0.00339690107,0.000000e+00), (0.0012660505,0.000000e+00), (4.36042406E-4,0.000000e+00), (1.38776799E-4,0.000000e+00), (4.08143896E-5,0.000000e+00)]]> : tensor<1x17xcomplex<f32>>
    %cst_1 = stablehlo.constant dense<[[0.00999999884, 0.00980518106, 0.00925040245, 0.00841643754, 0.00741368206, 0.00635579787, 0.00533752562, 0.0044224374, 0.00364151178, 0.00299943821, 0.00248415116, 0.00207578158, 0.00175307295, 0.00149693619, 0.00129179831, 0.00112563476, 9.89424064E-4]]> : tensor<1x17xf32>
    %cst_2 = stablehlo.constant dense<[[0.00500000035, 0.00493484642, 0.00474688178, 0.00445689773, 0.00409451127, 0.00369234942, 0.00328060728, 0.00288329157, 0.0025165996, 0.00218921341, 0.00190378644, 0.00165886572, 0.00145067426, 0.00127446814, 0.00112541474, 9.9906791E-4, 8.9156453E-4]]> : tensor<1x17xf32>
    %0 = call @fft(%arg0) : (tensor<1x32xf32>) -> tensor<1x17xcomplex<f32>>
    %1 = stablehlo.convert %c : (tensor<1x17xi1>) -> tensor<1x17xcomplex<f32>>
    %2 = stablehlo.multiply %1, %0 : tensor<1x17xcomplex<f32>>
    %c_3 = stablehlo.constant dense<0> : tensor<i32>
    %3 = call @_pad(%2, %c_3) : (tensor<1x17xcomplex<f32>>, tensor<i32>) -> tensor<1x17xcomplex<f32>>
    %4 = call @fft_0(%3) : (tensor<1x17xcomplex<f32>>) -> tensor<1x32xf32>
    %5 = stablehlo.broadcast_in_dim %cst, dims = [1, 2] : (tensor<1x17xcomplex<f32>>) -> tensor<1x1x17xcomplex<f32>>
    %6 = stablehlo.broadcast_in_dim %0, dims = [0, 2] : (tensor<1x17xcomplex<f32>>) -> tensor<1x1x17xcomplex<f32>>
    %7 = stablehlo.multiply %5, %6 : tensor<1x1x17xcomplex<f32>>
    %8 = stablehlo.convert %c : (tensor<1x17xi1>) -> tensor<1x17xcomplex<f32>>
    %9 = stablehlo.broadcast_in_dim %8, dims = [1, 2] : (tensor<1x17xcomplex<f32>>) -> tensor<1x1x17xcomplex<f32>>
    %10 = stablehlo.multiply %9, %7 : tensor<1x1x17xcomplex<f32>>
    %c_4 = stablehlo.constant dense<0> : tensor<i32>
    %11 = call @_pad_1(%10, %c_4) : (tensor<1x1x17xcomplex<f32>>, tensor<i32>) -> tensor<1x1x17xcomplex<f32>>
    %12 = call @fft_2(%11) : (tensor<1x1x17xcomplex<f32>>) -> tensor<1x1x32xf32>
    %13 = stablehlo.broadcast_in_dim %4, dims = [1, 2] : (tensor<1x32xf32>) -> tensor<1x1x32xf32>
    %14 = stablehlo.multiply %13, %12 : tensor<1x1x32xf32>
    %cst_5 = stablehlo.constant dense<0.000000e+00> : tensor<f32>
    %15 = stablehlo.reduce(%14 init: %cst_5) applies stablehlo.add across dimensions = [1] : (tensor<1x1x32xf32>, tensor<f32>) -> tensor<1x32xf32>
    %16 = call @fft(%15) : (tensor<1x32xf32>) -> tensor<1x17xcomplex<f32>>
    %17 = stablehlo.convert %c : (tensor<1x17xi1>) -> tensor<1x17xcomplex<f32>>
    %18 = stablehlo.multiply %17, %16 : tensor<1x17xcomplex<f32>>
    %cst_6 = stablehlo.constant dense<(-1.000000e+00,0.000000e+00)> : tensor<complex<f32>>
    %19 = stablehlo.broadcast_in_dim %cst_6, dims = [] : (tensor<complex<f32>>) -> tensor<1x17xcomplex<f32>>
    %20 = stablehlo.multiply %19, %18 : tensor<1x17xcomplex<f32>>
    %21 = stablehlo.multiply %cst_0, %0 : tensor<1x17xcomplex<f32>>
    %22 = stablehlo.convert %cst_1 : (tensor<1x17xf32>) -> tensor<1x17xcomplex<f32>>
    %23 = stablehlo.multiply %22, %20 : tensor<1x17xcomplex<f32>>
    %24 = stablehlo.add %21, %23 : tensor<1x17xcomplex<f32>>
    %25 = stablehlo.convert %c : (tensor<1x17xi1>) -> tensor<1x17xcomplex<f32>>
    %26 = stablehlo.multiply %25, %24 : tensor<1x17xcomplex<f32>>
    %c_7 = stablehlo.constant dense<0> : tensor<i32>
    %27 = call @_pad(%26, %c_7) : (tensor<1x17xcomplex<f32>>, tensor<i32>) -> tensor<1x17xcomplex<f32>>
    %28 = call @fft_0(%27) : (tensor<1x17xcomplex<f32>>) -> tensor<1x32xf32>
    %29 = stablehlo.broadcast_in_dim %cst, dims = [1, 2] : (tensor<1x17xcomplex<f32>>) -> tensor<1x1x17xcomplex<f32>>
    %30 = stablehlo.broadcast_in_dim %24, dims = [0, 2] : (tensor<1x17xcomplex<f32>>) -> tensor<1x1x17xcomplex<f32>>
    %31 = stablehlo.multiply %29, %30 : tensor<1x1x17xcomplex<f32>>
    %32 = stablehlo.convert %c : (tensor<1x17xi1>) -> tensor<1x17xcomplex<f32>>
    %33 = stablehlo.broadcast_in_dim %32, dims = [1, 2] : (tensor<1x17xcomplex<f32>>) -> tensor<1x1x17xcomplex<f32>>
    %34 = stablehlo.multiply %33, %31 : tensor<1x1x17xcomplex<f32>>
    %c_8 = stablehlo.constant dense<0> : tensor<i32>
    %35 = call @_pad_1(%34, %c_8) : (tensor<1x1x17xcomplex<f32>>, tensor<i32>) -> tensor<1x1x17xcomplex<f32>>
    %36 = call @fft_2(%35) : (tensor<1x1x17xcomplex<f32>>) -> tensor<1x1x32xf32>
    %37 = stablehlo.broadcast_in_dim %28, dims = [1, 2] : (tensor<1x32xf32>) -> tensor<1x1x32xf32>
    %38 = stablehlo.multiply %37, %36 : tensor<1x1x32xf32>
    %cst_9 = stablehlo.constant dense<0.000000e+00> : tensor<f32>
    %39 = stablehlo.reduce(%38 init: %cst_9) applies stablehlo.add across dimensions = [1] : (tensor<1x1x32xf32>, tensor<f32>) -> tensor<1x32xf32>
    %40 = call @fft(%39) : (tensor<1x32xf32>) -> tensor<1x17xcomplex<f32>>
    %41 = stablehlo.convert %c : (tensor<1x17xi1>) -> tensor<1x17xcomplex<f32>>
    %42 = stablehlo.multiply %41, %40 : tensor<1x17xcomplex<f32>>
    %cst_10 = stablehlo.constant dense<(-1.000000e+00,0.000000e+00)> : tensor<complex<f32>>
    %43 = stablehlo.broadcast_in_dim %cst_10, dims = [] : (tensor<complex<f32>>) -> tensor<1x17xcomplex<f32>>
    %44 = stablehlo.multiply %43, %42 : tensor<1x17xcomplex<f32>>
    %45 = stablehlo.subtract %44, %20 : tensor<1x17xcomplex<f32>>
    %46 = stablehlo.convert %cst_2 : (tensor<1x17xf32>) -> tensor<1x17xcomplex<f32>>
    %47 = stablehlo.multiply %46, %45 : tensor<1x17xcomplex<f32>>
    %48 = stablehlo.add %24, %47 : tensor<1x17xcomplex<f32>>
    %c_11 = stablehlo.constant dense<0> : tensor<i32>
    %49 = call @_pad(%48, %c_11) : (tensor<1x17xcomplex<f32>>, tensor<i32>) -> tensor<1x17xcomplex<f32>>
    %50 = call @fft_0(%49) : (tensor<1x17xcomplex<f32>>) -> tensor<1x32xf32>
    return %50 : tensor<1x32xf32>
  }
  func.func private @fft(%arg0: tensor<1x32xf32>) -> tensor<1x17xcomplex<f32>> {
    %0 = stablehlo.fft %arg0, type = RFFT, length = [32] : (tensor<1x32xf32>) -> tensor<1x17xcomplex<f32>>
    return %0 : tensor<1x17xcomplex<f32>>
  }
  func.func private @_pad(%arg0: tensor<1x17xcomplex<f32>>, %arg1: tensor<i32>) -> tensor<1x17xcomplex<f32>> {
    %0 = stablehlo.convert %arg1 : (tensor<i32>) -> tensor<complex<f32>>
    %1 = stablehlo.pad %arg0, %0, low = [0, 0], high = [0, 0], interior = [0, 0] : (tensor<1x17xcomplex<f32>>, tensor<complex<f32>>) -> tensor<1x17xcomplex<f32>>
    return %1 : tensor<1x17xcomplex<f32>>
  }
  func.func private @fft_0(%arg0: tensor<1x17xcomplex<f32>>) -> tensor<1x32xf32> {
    %0 = stablehlo.fft %arg0, type = IRFFT, length = [32] : (tensor<1x17xcomplex<f32>>) -> tensor<1x32xf32>
    return %0 : tensor<1x32xf32>
  }
  func.func private @_pad_1(%arg0: tensor<1x1x17xcomplex<f32>>, %arg1: tensor<i32>) -> tensor<1x1x17xcomplex<f32>> {
    %0 = stablehlo.convert %arg1 : (tensor<i32>) -> tensor<complex<f32>>
    %1 = stablehlo.pad %arg0, %0, low = [0, 0, 0], high = [0, 0, 0], interior = [0, 0, 0] : (tensor<1x1x17xcomplex<f32>>, tensor<complex<f32>>) -> tensor<1x1x17xcomplex<f32>>
    return %1 : tensor<1x1x17xcomplex<f32>>
  }
  func.func private @fft_2(%arg0: tensor<1x1x17xcomplex<f32>>) -> tensor<1x1x32xf32> {
    %0 = stablehlo.fft %arg0, type = IRFFT, length = [32] : (tensor<1x1x17xcomplex<f32>>) -> tensor<1x1x32xf32>
    return %0 : tensor<1x1x32xf32>
  }
}

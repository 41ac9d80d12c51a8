module @jit_f attributes {mhlo.num_partitions = 1 : i32, mhlo.num_replicas = 1 : i32} {
  func.func public @main(%arg0: tensor<2x3x4xcomplex<f64>> loc("z")) -> (tensor<2x3x4xcomplex<f64>> {jax.result_info = "result[0]"}, tensor<2x3x4xcomplex<f64>> {jax.result_info = "result[1]"}, tensor<2x2x4xcomplex<f64>> {jax.result_info = "result[2]"}, tensor<3x3x6xf64> {jax.result_info = "result[3]"}, tensor<4x7x10xf64> {jax.result_info = "result[4]"}, tensor<complex<f64>> {jax.result_info = "result[5]"}, tensor<f64> {jax.result_info = "result[6]"}, tensor<3x2x2xcomplex<f64>> {jax.result_info = "result[7]"}) {
    %0 = stablehlo.transpose %arg0, dims = [2, 0, 1] : (tensor<2x3x4xcomplex<f64>>) -> tensor<4x2x3xcomplex<f64>>
    %1 = call @fft(%0) : (tensor<4x2x3xcomplex<f64>>) -> tensor<4x2x3xcomplex<f64>>
    %2 = stablehlo.transpose %1, dims = [1, 2, 0] : (tensor<4x2x3xcomplex<f64>>) -> tensor<2x3x4xcomplex<f64>>
    %3 = stablehlo.transpose %arg0, dims = [2, 0, 1] : (tensor<2x3x4xcomplex<f64>>) -> tensor<4x2x3xcomplex<f64>>
    %4 = call @fft_0(%3) : (tensor<4x2x3xcomplex<f64>>) -> tensor<4x2x3xcomplex<f64>>
    %5 = stablehlo.transpose %4, dims = [1, 2, 0] : (tensor<4x2x3xcomplex<f64>>) -> tensor<2x3x4xcomplex<f64>>
    %6 = stablehlo.real %arg0 : (tensor<2x3x4xcomplex<f64>>) -> tensor<2x3x4xf64>
    %7 = stablehlo.transpose %6, dims = [2, 0, 1] : (tensor<2x3x4xf64>) -> tensor<4x2x3xf64>
    %8 = call @fft_1(%7) : (tensor<4x2x3xf64>) -> tensor<4x2x2xcomplex<f64>>
    %9 = stablehlo.transpose %8, dims = [1, 2, 0] : (tensor<4x2x2xcomplex<f64>>) -> tensor<2x2x4xcomplex<f64>>
    %10 = stablehlo.transpose %arg0, dims = [2, 0, 1] : (tensor<2x3x4xcomplex<f64>>) -> tensor<4x2x3xcomplex<f64>>
    %11 = stablehlo.slice %10 [0:4, 0:2, 0:2] : (tensor<4x2x3xcomplex<f64>>) -> tensor<4x2x2xcomplex<f64>>
    %c = stablehlo.constant dense<0> : tensor<i64>
    %12 = call @_pad(%11, %c) : (tensor<4x2x2xcomplex<f64>>, tensor<i64>) -> tensor<6x3x2xcomplex<f64>>
    %13 = call @fft_2(%12) : (tensor<6x3x2xcomplex<f64>>) -> tensor<6x3x3xf64>
    %14 = stablehlo.transpose %13, dims = [1, 2, 0] : (tensor<6x3x3xf64>) -> tensor<3x3x6xf64>
    %15 = stablehlo.real %arg0 : (tensor<2x3x4xcomplex<f64>>) -> tensor<2x3x4xf64>
    %16 = stablehlo.imag %arg0 : (tensor<2x3x4xcomplex<f64>>) -> tensor<2x3x4xf64>
    %cst = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %17 = stablehlo.reduce(%16 init: %cst) applies stablehlo.add across dimensions = [0, 1, 2] : (tensor<2x3x4xf64>, tensor<f64>) -> tensor<f64>
    %18 = stablehlo.pad %15, %17, low = [2, 0, 0], high = [0, 2, 0], interior = [0, 1, 2] : (tensor<2x3x4xf64>, tensor<f64>) -> tensor<4x7x10xf64>
    %cst_0 = stablehlo.constant dense<(1.000000e+00,0.000000e+00)> : tensor<complex<f64>>
    %19 = stablehlo.reduce(%arg0 init: %cst_0) applies stablehlo.multiply across dimensions = [2, 0, 1] : (tensor<2x3x4xcomplex<f64>>, tensor<complex<f64>>) -> tensor<complex<f64>>
    %20 = stablehlo.real %arg0 : (tensor<2x3x4xcomplex<f64>>) -> tensor<2x3x4xf64>
    %cst_1 = stablehlo.constant dense<0xFFF0000000000000> : tensor<f64>
    %21 = stablehlo.reduce(%20 init: %cst_1) applies stablehlo.maximum across dimensions = [2, 0, 1] : (tensor<2x3x4xf64>, tensor<f64>) -> tensor<f64>
    %22 = stablehlo.dot_general %arg0, %arg0, batching_dims = [1] x [1], contracting_dims = [2] x [2], precision = [DEFAULT, DEFAULT] : (tensor<2x3x4xcomplex<f64>>, tensor<2x3x4xcomplex<f64>>) -> tensor<3x2x2xcomplex<f64>>
    return %2, %5, %9, %14, %18, %19, %21, %22 : tensor<2x3x4xcomplex<f64>>, tensor<2x3x4xcomplex<f64>>, tensor<2x2x4xcomplex<f64>>, tensor<3x3x6xf64>, tensor<4x7x10xf64>, tensor<complex<f64>>, tensor<f64>, tensor<3x2x2xcomplex<f64>>
  }
  func.func private @fft(%arg0: tensor<4x2x3xcomplex<f64>>) -> tensor<4x2x3xcomplex<f64>> {
    %0 = stablehlo.fft %arg0, type = FFT, length = [4, 2, 3] : (tensor<4x2x3xcomplex<f64>>) -> tensor<4x2x3xcomplex<f64>>
    return %0 : tensor<4x2x3xcomplex<f64>>
  }
  func.func private @fft_0(%arg0: tensor<4x2x3xcomplex<f64>>) -> tensor<4x2x3xcomplex<f64>> {
    %0 = stablehlo.fft %arg0, type = IFFT, length = [4, 2, 3] : (tensor<4x2x3xcomplex<f64>>) -> tensor<4x2x3xcomplex<f64>>
    return %0 : tensor<4x2x3xcomplex<f64>>
  }
  func.func private @fft_1(%arg0: tensor<4x2x3xf64>) -> tensor<4x2x2xcomplex<f64>> {
    %0 = stablehlo.fft %arg0, type = RFFT, length = [4, 2, 3] : (tensor<4x2x3xf64>) -> tensor<4x2x2xcomplex<f64>>
    return %0 : tensor<4x2x2xcomplex<f64>>
  }
  func.func private @_pad(%arg0: tensor<4x2x2xcomplex<f64>>, %arg1: tensor<i64>) -> tensor<6x3x2xcomplex<f64>> {
    %0 = stablehlo.convert %arg1 : (tensor<i64>) -> tensor<complex<f64>>
    %1 = stablehlo.pad %arg0, %0, low = [0, 0, 0], high = [2, 1, 0], interior = [0, 0, 0] : (tensor<4x2x2xcomplex<f64>>, tensor<complex<f64>>) -> tensor<6x3x2xcomplex<f64>>
    return %1 : tensor<6x3x2xcomplex<f64>>
  }
  func.func private @fft_2(%arg0: tensor<6x3x2xcomplex<f64>>) -> tensor<6x3x3xf64> {
    %0 = stablehlo.fft %arg0, type = IRFFT, length = [6, 3, 3] : (tensor<6x3x2xcomplex<f64>>) -> tensor<6x3x3xf64>
    return %0 : tensor<6x3x3xf64>
  }
}

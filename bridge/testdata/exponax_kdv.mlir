module @jit_KortewegDeVries attributes {mhlo.num_partitions = 1 : i32, mhlo.num_replicas = 1 : i32} {
  func.func public @main(%arg0: tensor<1x33xf64> loc("u")) -> (tensor<1x33xf64> {jax.result_info = "result"}) {
    %c = stablehlo.constant dense<[[true, true, true, true, true, true, true, true, true, true, false, false, false, false, false, false, false]]> : tensor<1x17xi1>
    %cst = stablehlo.constant dense<[[(0.000000e+00,0.000000e+00), (0.000000e+00,0.20943951023931953), (0.000000e+00,0.41887902047863906), (0.000000e+00,0.62831853071795862), (0.000000e+00,0.83775804095727813), (0.000000e+00,1.0471975511965976), (0.000000e+00,1.2566370614359172), (0.000000e+00,1.4660765716752366), (0.000000e+00,1.6755160819145563), (0.000000e+00,1.8849555921538759), (0.000000e+00,2.0943951023931953), (0.000000e+00,2.3038346126325147), (0.000000e+00,2.5132741228718345), (0.000000e+00,2.7227136331111539), (0.000000e+00,2.9321531433504733), (0.000000e+00,3.1415926535897931), (0.000000e+00,3.3510321638291125)]]> : tensor<1x17xcomplex<f64>>
    %cst_0 = stablehlo.constant dense<[[(1.000000e+00,0.000000e+00), (0.99999990273847272,4.5935220276133623E-5), (0.99999839317569894,3.6748122375566624E-4), (0.99999143819781766,0.0012402410843500977), (0.99997105017446342,0.0029397777425215731), (0.99992338905010502,0.0057415262947566863), (0.99982610755015055,0.0099206087263807793), (0.99964494374748846,0.015751491316610737), (0.99932956967387532,0.023507401732170672), (0.99880871224020539,0.033459394084039258), (0.99798457493776982,0.045874916292115361), (0.99672660756737907,0.061015695583015561), (0.99486469902331287,0.079134715832480731), (0.99218190790270744,0.1004720163412376), (0.98840690086586635,0.12524899793014205), (0.98320634307101306,0.15366088255033047), (0.97617758264791054,0.18586694207514018)]]> : tensor<1x17xcomplex<f64>>
    %cst_1 = stablehlo.constant dense<[[5.000000e-03, 0.0049999997577253631, 0.0049999960392059931, 0.0049999792363877313, 0.0049999312261889582, 0.0049998222070832309, 0.0049996062733938182, 0.0049992157327331385, 0.0049985541773505757, 0.0049974883290387273, 0.0049958386912725191, 0.0049933690634554042, 0.0049897750030698683, 0.004984671365266426, 0.0049775791095997453, 0.004967911644322187, 0.004954961084273444]]> : tensor<1x17xf64>
    %cst_2 = stablehlo.constant dense<[[(1.000000e+00,0.000000e+00), (0.99999980336691018,9.1870431616807873E-5), (0.99999665131153003,7.3496126655581151E-4), (0.99998133827099255,0.0024804609313025506), (0.99993345889384377,0.0058793852729376221), (0.99981381884525411,0.011482172861946794), (0.99955382686138328,0.019837767214850699), (0.99904190408122195,0.031491797302264785), (0.99810699088837528,0.046983283314322062), (0.99649931259446644,0.06683906863483359), (0.99386870386891268,0.091564917672185039), (0.98974101512529688,0.12163193453364603), (0.98349346611285948,0.1574566704979527), (0.97433031230178258,0.19937303372856224), (0.96126089019676186,0.24759394776137397), (0.94308304622892825,0.30216070881074975), (0.91837615270795481,0.36287828441813913)]]> : tensor<1x17xcomplex<f64>>
    %cst_3 = stablehlo.constant dense<[[0.0016666666666666438, 0.001666666339648172, 0.0016666611305324122, 0.0016666360764888933, 0.001666558645227941, 0.0016663673503659977, 0.0016659558355666452, 0.0016651524745952095, 0.0016636955907938784, 0.0016612045016959106, 0.0016571467675423801, 0.0016508022994222635, 0.0016412254050631354, 0.0016272064667448231, 0.0016072358094200768, 0.0015794734787439656, 0.0015417301456358934]]> : tensor<1x17xf64>
    %cst_4 = stablehlo.constant dense<[[0.0016666666666666653, 0.0016666665042124476, 0.0016666639661195187, 0.0016666521406422344, 0.0016666169767143313, 0.0016665334885323957, 0.0016663604478003035, 0.0016660335751890235, 0.0016654572556279148, 0.00166449482516499, 0.0016629575155292439, 0.0016605922030686587, 0.0016570682000569446, 0.0016519634587646849, 0.0016447507437283399, 0.0016347845771877434, 0.0016212900871747291]]> : tensor<1x17xf64>
    %cst_5 = stablehlo.constant dense<[[0.0016666666666666687, 0.0016666666673700152, 0.0016666667116800311, 0.0016666671793791135, 0.0016666695472300557, 0.0016666776538535166, 0.0016666994677978695, 0.0016667493530191566, 0.0016668508190703971, 0.0016670397307893031, 0.0016673679311473724, 0.0016679071971756982, 0.0016687533974782066, 0.0016700306448059199, 0.0016718951318951765, 0.0016745381967104465, 0.0016781879790575588]]> : tensor<1x17xf64>
    %0 = call @fft(%arg0) : (tensor<1x33xf64>) -> tensor<1x17xcomplex<f64>>
    %1 = stablehlo.convert %c : (tensor<1x17xi1>) -> tensor<1x17xcomplex<f64>>
    %2 = stablehlo.multiply %1, %0 : tensor<1x17xcomplex<f64>>
    %c_6 = stablehlo.constant dense<0> : tensor<i64>
    %3 = call @_pad(%2, %c_6) : (tensor<1x17xcomplex<f64>>, tensor<i64>) -> tensor<1x17xcomplex<f64>>
    %4 = call @fft_0(%3) : (tensor<1x17xcomplex<f64>>) -> tensor<1x33xf64>
    %5 = stablehlo.broadcast_in_dim %cst, dims = [1, 2] : (tensor<1x17xcomplex<f64>>) -> tensor<1x1x17xcomplex<f64>>
    %6 = stablehlo.broadcast_in_dim %0, dims = [0, 2] : (tensor<1x17xcomplex<f64>>) -> tensor<1x1x17xcomplex<f64>>
    %7 = stablehlo.multiply %5, %6 : tensor<1x1x17xcomplex<f64>>
    %8 = stablehlo.convert %c : (tensor<1x17xi1>) -> tensor<1x17xcomplex<f64>>
    %9 = stablehlo.broadcast_in_dim %8, dims = [1, 2] : (tensor<1x17xcomplex<f64>>) -> tensor<1x1x17xcomplex<f64>>
    %10 = stablehlo.multiply %9, %7 : tensor<1x1x17xcomplex<f64>>
    %c_7 = stablehlo.constant dense<0> : tensor<i64>
    %11 = call @_pad_1(%10, %c_7) : (tensor<1x1x17xcomplex<f64>>, tensor<i64>) -> tensor<1x1x17xcomplex<f64>>
    %12 = call @fft_2(%11) : (tensor<1x1x17xcomplex<f64>>) -> tensor<1x1x33xf64>
    %13 = stablehlo.broadcast_in_dim %4, dims = [1, 2] : (tensor<1x33xf64>) -> tensor<1x1x33xf64>
    %14 = stablehlo.multiply %13, %12 : tensor<1x1x33xf64>
    %cst_8 = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %15 = stablehlo.reduce(%14 init: %cst_8) applies stablehlo.add across dimensions = [1] : (tensor<1x1x33xf64>, tensor<f64>) -> tensor<1x33xf64>
    %16 = call @fft(%15) : (tensor<1x33xf64>) -> tensor<1x17xcomplex<f64>>
    %17 = stablehlo.convert %c : (tensor<1x17xi1>) -> tensor<1x17xcomplex<f64>>
    %18 = stablehlo.multiply %17, %16 : tensor<1x17xcomplex<f64>>
    %cst_9 = stablehlo.constant dense<(6.000000e+00,0.000000e+00)> : tensor<complex<f64>>
    %19 = stablehlo.broadcast_in_dim %cst_9, dims = [] : (tensor<complex<f64>>) -> tensor<1x17xcomplex<f64>>
    %20 = stablehlo.multiply %19, %18 : tensor<1x17xcomplex<f64>>
    %21 = stablehlo.multiply %cst_0, %0 : tensor<1x17xcomplex<f64>>
    %22 = stablehlo.convert %cst_1 : (tensor<1x17xf64>) -> tensor<1x17xcomplex<f64>>
    %23 = stablehlo.multiply %22, %20 : tensor<1x17xcomplex<f64>>
    %24 = stablehlo.add %21, %23 : tensor<1x17xcomplex<f64>>
    %25 = stablehlo.convert %c : (tensor<1x17xi1>) -> tensor<1x17xcomplex<f64>>
    %26 = stablehlo.multiply %25, %24 : tensor<1x17xcomplex<f64>>
    %c_10 = stablehlo.constant dense<0> : tensor<i64>
    %27 = call @_pad(%26, %c_10) : (tensor<1x17xcomplex<f64>>, tensor<i64>) -> tensor<1x17xcomplex<f64>>
    %28 = call @fft_0(%27) : (tensor<1x17xcomplex<f64>>) -> tensor<1x33xf64>
    %29 = stablehlo.broadcast_in_dim %cst, dims = [1, 2] : (tensor<1x17xcomplex<f64>>) -> tensor<1x1x17xcomplex<f64>>
    %30 = stablehlo.broadcast_in_dim %24, dims = [0, 2] : (tensor<1x17xcomplex<f64>>) -> tensor<1x1x17xcomplex<f64>>
    %31 = stablehlo.multiply %29, %30 : tensor<1x1x17xcomplex<f64>>
    %32 = stablehlo.convert %c : (tensor<1x17xi1>) -> tensor<1x17xcomplex<f64>>
    %33 = stablehlo.broadcast_in_dim %32, dims = [1, 2] : (tensor<1x17xcomplex<f64>>) -> tensor<1x1x17xcomplex<f64>>
    %34 = stablehlo.multiply %33, %31 : tensor<1x1x17xcomplex<f64>>
    %c_11 = stablehlo.constant dense<0> : tensor<i64>
    %35 = call @_pad_1(%34, %c_11) : (tensor<1x1x17xcomplex<f64>>, tensor<i64>) -> tensor<1x1x17xcomplex<f64>>
    %36 = call @fft_2(%35) : (tensor<1x1x17xcomplex<f64>>) -> tensor<1x1x33xf64>
    %37 = stablehlo.broadcast_in_dim %28, dims = [1, 2] : (tensor<1x33xf64>) -> tensor<1x1x33xf64>
    %38 = stablehlo.multiply %37, %36 : tensor<1x1x33xf64>
    %cst_12 = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %39 = stablehlo.reduce(%38 init: %cst_12) applies stablehlo.add across dimensions = [1] : (tensor<1x1x33xf64>, tensor<f64>) -> tensor<1x33xf64>
    %40 = call @fft(%39) : (tensor<1x33xf64>) -> tensor<1x17xcomplex<f64>>
    %41 = stablehlo.convert %c : (tensor<1x17xi1>) -> tensor<1x17xcomplex<f64>>
    %42 = stablehlo.multiply %41, %40 : tensor<1x17xcomplex<f64>>
    %cst_13 = stablehlo.constant dense<(6.000000e+00,0.000000e+00)> : tensor<complex<f64>>
    %43 = stablehlo.broadcast_in_dim %cst_13, dims = [] : (tensor<complex<f64>>) -> tensor<1x17xcomplex<f64>>
    %44 = stablehlo.multiply %43, %42 : tensor<1x17xcomplex<f64>>
    %45 = stablehlo.multiply %cst_0, %0 : tensor<1x17xcomplex<f64>>
    %46 = stablehlo.convert %cst_1 : (tensor<1x17xf64>) -> tensor<1x17xcomplex<f64>>
    %47 = stablehlo.multiply %46, %44 : tensor<1x17xcomplex<f64>>
    %48 = stablehlo.add %45, %47 : tensor<1x17xcomplex<f64>>
    %49 = stablehlo.convert %c : (tensor<1x17xi1>) -> tensor<1x17xcomplex<f64>>
    %50 = stablehlo.multiply %49, %48 : tensor<1x17xcomplex<f64>>
    %c_14 = stablehlo.constant dense<0> : tensor<i64>
    %51 = call @_pad(%50, %c_14) : (tensor<1x17xcomplex<f64>>, tensor<i64>) -> tensor<1x17xcomplex<f64>>
    %52 = call @fft_0(%51) : (tensor<1x17xcomplex<f64>>) -> tensor<1x33xf64>
    %53 = stablehlo.broadcast_in_dim %cst, dims = [1, 2] : (tensor<1x17xcomplex<f64>>) -> tensor<1x1x17xcomplex<f64>>
    %54 = stablehlo.broadcast_in_dim %48, dims = [0, 2] : (tensor<1x17xcomplex<f64>>) -> tensor<1x1x17xcomplex<f64>>
    %55 = stablehlo.multiply %53, %54 : tensor<1x1x17xcomplex<f64>>
    %56 = stablehlo.convert %c : (tensor<1x17xi1>) -> tensor<1x17xcomplex<f64>>
    %57 = stablehlo.broadcast_in_dim %56, dims = [1, 2] : (tensor<1x17xcomplex<f64>>) -> tensor<1x1x17xcomplex<f64>>
    %58 = stablehlo.multiply %57, %55 : tensor<1x1x17xcomplex<f64>>
    %c_15 = stablehlo.constant dense<0> : tensor<i64>
    %59 = call @_pad_1(%58, %c_15) : (tensor<1x1x17xcomplex<f64>>, tensor<i64>) -> tensor<1x1x17xcomplex<f64>>
    %60 = call @fft_2(%59) : (tensor<1x1x17xcomplex<f64>>) -> tensor<1x1x33xf64>
    %61 = stablehlo.broadcast_in_dim %52, dims = [1, 2] : (tensor<1x33xf64>) -> tensor<1x1x33xf64>
    %62 = stablehlo.multiply %61, %60 : tensor<1x1x33xf64>
    %cst_16 = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %63 = stablehlo.reduce(%62 init: %cst_16) applies stablehlo.add across dimensions = [1] : (tensor<1x1x33xf64>, tensor<f64>) -> tensor<1x33xf64>
    %64 = call @fft(%63) : (tensor<1x33xf64>) -> tensor<1x17xcomplex<f64>>
    %65 = stablehlo.convert %c : (tensor<1x17xi1>) -> tensor<1x17xcomplex<f64>>
    %66 = stablehlo.multiply %65, %64 : tensor<1x17xcomplex<f64>>
    %cst_17 = stablehlo.constant dense<(6.000000e+00,0.000000e+00)> : tensor<complex<f64>>
    %67 = stablehlo.broadcast_in_dim %cst_17, dims = [] : (tensor<complex<f64>>) -> tensor<1x17xcomplex<f64>>
    %68 = stablehlo.multiply %67, %66 : tensor<1x17xcomplex<f64>>
    %69 = stablehlo.multiply %cst_0, %24 : tensor<1x17xcomplex<f64>>
    %cst_18 = stablehlo.constant dense<(2.000000e+00,0.000000e+00)> : tensor<complex<f64>>
    %70 = stablehlo.broadcast_in_dim %cst_18, dims = [] : (tensor<complex<f64>>) -> tensor<1x17xcomplex<f64>>
    %71 = stablehlo.multiply %70, %68 : tensor<1x17xcomplex<f64>>
    %72 = stablehlo.subtract %71, %20 : tensor<1x17xcomplex<f64>>
    %73 = stablehlo.convert %cst_1 : (tensor<1x17xf64>) -> tensor<1x17xcomplex<f64>>
    %74 = stablehlo.multiply %73, %72 : tensor<1x17xcomplex<f64>>
    %75 = stablehlo.add %69, %74 : tensor<1x17xcomplex<f64>>
    %76 = stablehlo.convert %c : (tensor<1x17xi1>) -> tensor<1x17xcomplex<f64>>
    %77 = stablehlo.multiply %76, %75 : tensor<1x17xcomplex<f64>>
    %c_19 = stablehlo.constant dense<0> : tensor<i64>
    %78 = call @_pad(%77, %c_19) : (tensor<1x17xcomplex<f64>>, tensor<i64>) -> tensor<1x17xcomplex<f64>>
    %79 = call @fft_0(%78) : (tensor<1x17xcomplex<f64>>) -> tensor<1x33xf64>
    %80 = stablehlo.broadcast_in_dim %cst, dims = [1, 2] : (tensor<1x17xcomplex<f64>>) -> tensor<1x1x17xcomplex<f64>>
    %81 = stablehlo.broadcast_in_dim %75, dims = [0, 2] : (tensor<1x17xcomplex<f64>>) -> tensor<1x1x17xcomplex<f64>>
    %82 = stablehlo.multiply %80, %81 : tensor<1x1x17xcomplex<f64>>
    %83 = stablehlo.convert %c : (tensor<1x17xi1>) -> tensor<1x17xcomplex<f64>>
    %84 = stablehlo.broadcast_in_dim %83, dims = [1, 2] : (tensor<1x17xcomplex<f64>>) -> tensor<1x1x17xcomplex<f64>>
    %85 = stablehlo.multiply %84, %82 : tensor<1x1x17xcomplex<f64>>
    %c_20 = stablehlo.constant dense<0> : tensor<i64>
    %86 = call @_pad_1(%85, %c_20) : (tensor<1x1x17xcomplex<f64>>, tensor<i64>) -> tensor<1x1x17xcomplex<f64>>
    %87 = call @fft_2(%86) : (tensor<1x1x17xcomplex<f64>>) -> tensor<1x1x33xf64>
    %88 = stablehlo.broadcast_in_dim %79, dims = [1, 2] : (tensor<1x33xf64>) -> tensor<1x1x33xf64>
    %89 = stablehlo.multiply %88, %87 : tensor<1x1x33xf64>
    %cst_21 = stablehlo.constant dense<0.000000e+00> : tensor<f64>
    %90 = stablehlo.reduce(%89 init: %cst_21) applies stablehlo.add across dimensions = [1] : (tensor<1x1x33xf64>, tensor<f64>) -> tensor<1x33xf64>
    %91 = call @fft(%90) : (tensor<1x33xf64>) -> tensor<1x17xcomplex<f64>>
    %92 = stablehlo.convert %c : (tensor<1x17xi1>) -> tensor<1x17xcomplex<f64>>
    %93 = stablehlo.multiply %92, %91 : tensor<1x17xcomplex<f64>>
    %cst_22 = stablehlo.constant dense<(6.000000e+00,0.000000e+00)> : tensor<complex<f64>>
    %94 = stablehlo.broadcast_in_dim %cst_22, dims = [] : (tensor<complex<f64>>) -> tensor<1x17xcomplex<f64>>
    %95 = stablehlo.multiply %94, %93 : tensor<1x17xcomplex<f64>>
    %96 = stablehlo.multiply %cst_2, %0 : tensor<1x17xcomplex<f64>>
    %97 = stablehlo.convert %cst_3 : (tensor<1x17xf64>) -> tensor<1x17xcomplex<f64>>
    %98 = stablehlo.multiply %97, %20 : tensor<1x17xcomplex<f64>>
    %99 = stablehlo.add %96, %98 : tensor<1x17xcomplex<f64>>
    %cst_23 = stablehlo.constant dense<2.000000e+00> : tensor<f64>
    %100 = stablehlo.broadcast_in_dim %cst_23, dims = [] : (tensor<f64>) -> tensor<1x17xf64>
    %101 = stablehlo.multiply %cst_4, %100 : tensor<1x17xf64>
    %102 = stablehlo.add %44, %68 : tensor<1x17xcomplex<f64>>
    %103 = stablehlo.convert %101 : (tensor<1x17xf64>) -> tensor<1x17xcomplex<f64>>
    %104 = stablehlo.multiply %103, %102 : tensor<1x17xcomplex<f64>>
    %105 = stablehlo.add %99, %104 : tensor<1x17xcomplex<f64>>
    %106 = stablehlo.convert %cst_5 : (tensor<1x17xf64>) -> tensor<1x17xcomplex<f64>>
    %107 = stablehlo.multiply %106, %95 : tensor<1x17xcomplex<f64>>
    %108 = stablehlo.add %105, %107 : tensor<1x17xcomplex<f64>>
    %c_24 = stablehlo.constant dense<0> : tensor<i64>
    %109 = call @_pad(%108, %c_24) : (tensor<1x17xcomplex<f64>>, tensor<i64>) -> tensor<1x17xcomplex<f64>>
    %110 = call @fft_0(%109) : (tensor<1x17xcomplex<f64>>) -> tensor<1x33xf64>
    return %110 : tensor<1x33xf64>
  }
  func.func private @fft(%arg0: tensor<1x33xf64>) -> tensor<1x17xcomplex<f64>> {
    %0 = stablehlo.fft %arg0, type = RFFT, length = [33] : (tensor<1x33xf64>) -> tensor<1x17xcomplex<f64>>
    return %0 : tensor<1x17xcomplex<f64>>
  }
  func.func private @_pad(%arg0: tensor<1x17xcomplex<f64>>, %arg1: tensor<i64>) -> tensor<1x17xcomplex<f64>> {
    %0 = stablehlo.convert %arg1 : (tensor<i64>) -> tensor<complex<f64>>
    %1 = stablehlo.pad %arg0, %0, low = [0, 0], high = [0, 0], interior = [0, 0] : (tensor<1x17xcomplex<f64>>, tensor<complex<f64>>) -> tensor<1x17xcomplex<f64>>
    return %1 : tensor<1x17xcomplex<f64>>
  }
  func.func private @fft_0(%arg0: tensor<1x17xcomplex<f64>>) -> tensor<1x33xf64> {
    %0 = stablehlo.fft %arg0, type = IRFFT, length = [33] : (tensor<1x17xcomplex<f64>>) -> tensor<1x33xf64>
    return %0 : tensor<1x33xf64>
  }
  func.func private @_pad_1(%arg0: tensor<1x1x17xcomplex<f64>>, %arg1: tensor<i64>) -> tensor<1x1x17xcomplex<f64>> {
    %0 = stablehlo.convert %arg1 : (tensor<i64>) -> tensor<complex<f64>>
    %1 = stablehlo.pad %arg0, %0, low = [0, 0, 0], high = [0, 0, 0], interior = [0, 0, 0] : (tensor<1x1x17xcomplex<f64>>, tensor<complex<f64>>) -> tensor<1x1x17xcomplex<f64>>
    return %1 : tensor<1x1x17xcomplex<f64>>
  }
  func.func private @fft_2(%arg0: tensor<1x1x17xcomplex<f64>>) -> tensor<1x1x33xf64> {
    %0 = stablehlo.fft %arg0, type = IRFFT, length = [33] : (tensor<1x1x17xcomplex<f64>>) -> tensor<1x1x33xf64>
    return %0 : tensor<1x1x33xf64>
  }
}

foreach name : ['flow_curve', 'wall_law']
  py.extension_module(name, name + '.pyx', c_args: c_args, cython_args: cython_args,
    dependencies: cc.find_library('m', required: false), install: true, subdir: 'flowcore/_kernels/liquid')
endforeach

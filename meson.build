project('flowcore', 'c', 'cython', meson_version: '>=1.3',
        default_options: ['buildtype=release'])

py = import('python').find_installation(pure: false)

subdir('flowcore/_kernels')

install_subdir('flowcore', install_dir: py.get_install_dir())
install_subdir('examples', install_dir: py.get_install_dir() / 'flowcore')

# In the order in which they are listed. generate.py writes all but the paper's two examples.
bundled_models = files(
  'platoon.yaml',
  'mass_spring.yaml',
  'pendula.yaml',
  'power_areas.yaml',
  'network.yaml',
  'quadtank_min.yaml',
  'quadtank_nonmin.yaml',
  'uncertain_springs.yaml',
  'relayed_carts.yaml',
  'position_sensors.yaml',
  'example1.yaml',
  'example2.yaml',
)
install_data(bundled_models, install_dir: get_option('datadir') / 'sparselq' / 'models')
model_embedder = files('embed.c')

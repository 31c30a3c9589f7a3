# From the project's folder: conda env create -f environment.yml
name: knockkit
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - cvxpy>=1.6
  - ipykernel>=6.17.1
  - ipywidgets>=7.7.1
  - jinja2>=3.1.4
  - joblib>=1.4
  - jupyterlab>=4.4
  - latex2mathml>=3.77
  - matplotlib>=3.10
  - narwhals>=2.10.1
  - nbconvert>=7.16.6
  - nbformat>=5.10.4
  - numba>=0.60
  - numpy>=2.0.2
  - openpyxl>=3.1.5
  - pandas>=2.2.3
  - papermill>=2.6
  - pooch>=1.8
  - psutil>=5.9.5
  - pyyaml>=6.0.1
  - scikit-learn>=1.6.1
  - scipy>=1.14.1
  - statsmodels>=0.14.6
  - threadpoolctl>=3.5
  - tqdm>=4.66
  - pip
  - pip:
      - -e .[data]

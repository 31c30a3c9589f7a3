"""Independent references that several tests share."""

from sklearn.linear_model import LogisticRegression


def l1_logistic(C, **options):
    """Before 1.8, scikit-learn heeds `l1_ratio` only beside an argument that it then deprecated."""
    model = LogisticRegression(C=C, l1_ratio=1, solver="saga", tol=1e-7, **options)
    is_old = model.get_params().get("penalty") == "l2"
    return model.set_params(penalty="elasticnet") if is_old else model

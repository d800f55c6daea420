"""Management procedures: an estimator, a control rule and limits on the quota."""

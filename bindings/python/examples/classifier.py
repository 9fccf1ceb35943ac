"""A hard-margin classifier for handwritten threes and eights is the closest pair of their hulls."""

import minnorm
import numpy as np
from sklearn.datasets import load_digits
from sklearn.svm import SVC

images, labels = load_digits(return_X_y=True)
threes, eights = images[labels == 3], images[labels == 8]

r = minnorm.closest_pair(threes, eights)
print(f"margin {r.distance:.6f}, {len(r.support_p) + len(r.support_q)} support vectors")
assert (threes @ r.normal > r.offset).all() and (eights @ r.normal < r.offset).all()

svm = SVC(kernel="linear", C=1e6, tol=1e-8).fit(np.vstack([threes, eights]), [1] * len(threes) + [0] * len(eights))
length = np.linalg.norm(svm.coef_)
print(f"libsvm {2 / length:.6f}, {len(svm.support_)} support vectors")
np.testing.assert_allclose(np.r_[r.normal, -r.offset], np.r_[svm.coef_[0], svm.intercept_] / length, atol=1e-4)

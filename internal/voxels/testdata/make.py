"""Has other programs write one small label map in every form that the readers take.

Needs Debian's python3-nibabel, teem-apps and plastimatch (which writes with ITK). Run it in this folder.
"""
import subprocess

import nibabel as nib
import numpy as np

# The tests know this pattern, and this oblique, left-handed grid in NIfTI's frame.
i, j, k = np.indices((5, 4, 3))
labels = ((i + 2 * j + 3 * k) % 4).astype(np.int16)
affine = np.array([[1.0, -2.0, -3.0, 10], [1.0, 1.0, 6.0, -20], [-0.5, -2.0, 6.0, 30], [0, 0, 0, 1]])
affine[:3, 2] = -9 * np.cross(affine[:3, 0] / 1.5, affine[:3, 1] / 3)


def nifti(name, data, kind=nib.Nifti1Image, qform=1, sform=1, dtype=None, order="<"):
    image = kind(data, None, kind.header_class(endianness=order))
    image.set_data_dtype(dtype or data.dtype)
    image.set_qform(affine, qform)
    image.set_sform(affine if sform else np.eye(4), sform)
    nib.save(image, name)


nifti("both.nii.gz", labels)
nifti("qform.nii", labels.astype(np.uint8), sform=0)
nifti("float-big.nii.gz", labels.astype(np.float32), qform=0, order=">")
nifti("scaled.nii.gz", labels.astype(np.float64), dtype=np.int16)
nifti("two.nii.gz", labels.astype(np.float64), nib.Nifti2Image, sform=0)
nifti("two-big.nii.gz", labels.astype(np.uint32), nib.Nifti2Image, qform=0, order=">")
nifti("pair.hdr", labels, nib.Nifti1Pair)
nifti("masks.nii.gz", np.stack([labels == n for n in (1, 2, 3)], axis=3).astype(np.uint8))

for name in "itk.nrrd", "itk.mha", "itk-pair.mhd":
    subprocess.run(["plastimatch", "convert", "--input", "both.nii.gz", "--output-img", name], check=True)
for encoding, endian in ("ascii", "little"), ("hex", "big"), ("bzip2", "little"), ("raw", "big"):
    subprocess.run(["teem-unu", "save", "-i", "itk.nrrd", "-f", "nrrd", "-e", encoding, "-en", endian, "-o", f"teem-{encoding}.nrrd"], check=True)
subprocess.run(["teem-unu", "save", "-i", "itk.nrrd", "-f", "nrrd", "-e", "gzip", "-o", "teem-pair.nhdr"], check=True)

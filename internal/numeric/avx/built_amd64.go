package avx

const built = true

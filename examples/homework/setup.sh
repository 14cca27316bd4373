#!/bin/sh
chmod +x "${AUTOGRADER:-/autograder}/source/kamin"

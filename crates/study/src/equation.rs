//! Equation.

# Textbook statements, each with the reason for its truth. The labels are model-labelled, and were given before any was
# tried. A statement is "condition ; claim ; reason". `per_time` lists the parameters that are rates, and `persons` the
# power of persons in each parameter's unit, so that a test can change the units.

closed_sir:
  states: {S: N - I0, I: I0, R: 0}
  infected: [I]
  parameters: {beta: 0.3, gamma: 0.1, N: 10000, I0: 10}
  per_time: [beta, gamma]
  persons: {N: 1, I0: 1}
  length: 160
  equations: {S: -beta*S*I/N, I: beta*S*I/N - gamma*I, R: gamma*I}
  definitions: {S0: N - I0}
  right:
    - " ; R0 == beta/gamma ; F = beta and V = gamma."
    - " ; growth_rate == beta - gamma ; It is F - V."
    - " ; final(S + I + R) == N ; The equations add up to 0."
    - " ; equilibrium(I) == 0 ; R is bounded, and R' = gamma I."
    - " ; equilibrium(S) == S0*exp(-R0*equilibrium(R)/N) ; The final size relation, from dS/dR."
    - "R0*S0/N > 1 ; peak(I) == N - N/R0*(1 + log(R0*S0/N)) ; I + S - (N/R0) log S is conserved."
    - "R0*S0/N > 1 ; at(S, peak_time(I)) == N/R0 ; I' = 0 there."
    - "R0 < 1 ; peak(I) == I0 ; I falls from the start."
    - " ; equilibrium(S) < N/R0 ; I must end by falling."
    - " ; total(gamma*I) == final(R) ; It is the integral of R'."
    - " ; final(R) == equilibrium(R) ; The final size is the limit of R, in a run that is long enough."
  wrong:
    - " ; R0 == gamma/beta ; It is upside down."
    - " ; R0 == beta - gamma ; That is the rate of growth."
    - "R0 > 1 ; equilibrium(S) == N/R0 ; The epidemic overshoots that threshold."
    - "R0 > 1 ; equilibrium(R) == N ; Some always escape."
    - "R0 > 1 ; equilibrium(R) == N*(1 - 1/R0) ; That is the herd immunity threshold."
    - "R0*S0/N > 1 ; peak(I) == N*(1 - 1/R0) ; The logarithm is missing."
    - " ; peak(I) > I0 ; Below the threshold the peak is the start."
    - " ; peak(I) < N/2 ; The peak tends to N as R0 grows."
    - "R0 > 1 ; equilibrium(R) > N/2 ; The final size tends to 0 as R0 falls to 1."
    - "R0 > 1 ; equilibrium(I) > 0 ; Without births the epidemic ends."

closed_sis:
  states: {S: 990, I: 10}
  infected: [I]
  parameters: {beta: 2, gamma: 0.5, N: 1000}
  per_time: [beta, gamma]
  persons: {N: 1}
  length: 30
  equations: {S: gamma*I - beta*S*I/N, I: beta*S*I/N - gamma*I}
  right:
    - "R0 > 1 ; equilibrium(I) == N*(1 - 1/R0) ; I is logistic with that capacity."
    - "R0 < 1 ; equilibrium(I) == 0 ; I' < (beta - gamma) I."
    - "R0 == 1 ; beta == gamma ; R0 = beta/gamma."
    - " ; elasticity(R0, N) == 0 ; R0 = beta/gamma."
    - " ; critical(beta) == gamma ; R0 = beta/gamma."
    - "R0 > 1 ; endemic(eigenvalue(1)) == gamma - beta ; The slope of the logistic equation at its capacity."
    - "R0 > 1 ; equilibrium(Rt) == 1 ; At rest each case replaces itself."
    - "R0 > 1 ; elasticity(equilibrium(I), beta) == 1/(R0 - 1) ; From the formula for I."
  wrong:
    - "R0 > 1 ; equilibrium(I) == N/R0 ; That is S."
    - " ; equilibrium(I) == N*(1 - 1/R0) ; It is negative below the threshold."
    - " ; equilibrium(I) > 0 ; Not below the threshold."
    - " ; elasticity(R0, N) < 0 ; It is 0."
    - "R0 > 1 ; equilibrium(I) > equilibrium(S) ; Only for R0 > 2."
    - "R0 > 0.9 ; growth_rate > 0 ; Not between 0.9 and 1."
    - " ; R0 == 1.001*beta/gamma ; It is off by a thousandth."
    - "R0 > 1 ; elasticity(equilibrium(I), beta) < 1 ; It is 1/(R0 - 1)."

open_sir:
  states: {S: 900, I: 10, R: 0}
  infected: [I]
  parameters: {Lambda: 20, beta: 0.002, gamma: 0.6, mu: 0.02}
  per_time: [Lambda, beta, gamma, mu]
  persons: {Lambda: 1, beta: -1}
  length: 100
  equations: {S: Lambda - beta*S*I - mu*S, I: beta*S*I - (gamma + mu)*I, R: gamma*I - mu*R}
  right:
    - " ; R0 == beta*Lambda/(mu*(gamma + mu)) ; S is Lambda/mu without infection."
    - "R0 > 1 ; equilibrium(S) == (gamma + mu)/beta ; From I' = 0."
    - "R0 > 1 ; equilibrium(I) == mu*(R0 - 1)/beta ; From S' = 0."
    - "R0 < 1 ; equilibrium(I) == 0 ; I is a Lyapunov function in the long run."
    - "R0 > 1 ; endemic(eigenvalue(1)) < 0 ; The trace is negative and the determinant positive."
    - "R0 > 1 ; endemic_count == 1 ; S, and then I, are fixed by linear equations."
    - "R0 < 1 ; endemic_count == 0 ; The only root has a negative I."
    - " ; equilibrium(S + I + R) == Lambda/mu ; The total has a linear equation."
    - " ; elasticity(R0, mu) < -1 ; It is -1 - mu/(gamma + mu)."
    - " ; derivative(R0, beta) == R0/beta ; R0 is proportional to beta."
  wrong:
    - " ; R0 == beta*Lambda/(mu*gamma) ; Deaths of the infected are left out."
    - " ; R0 == beta/(gamma + mu) ; The population's size is left out."
    - "R0 > 1 ; equilibrium(I) == mu*(R0 + 1)/beta ; A sign is wrong."
    - "R0 > 1 ; endemic(eigenvalue_imag(1)) == 0 ; It is mostly a spiral."
    - "R0 > 1 ; equilibrium(I) < equilibrium(R) ; Only if gamma > mu."
    - " ; elasticity(R0, gamma) == -1 ; It is -gamma/(gamma + mu)."
    - "R0 > 1 ; growth_rate < 0 ; The disease-free state is unstable there."
    - " ; endemic_count == 1 ; Not below the threshold."
    - "R0 > 1 ; elasticity(equilibrium(S), Lambda) > 0 ; S does not depend on Lambda."

seir:
  states: {S: 99990, E: 0, I: 10, R: 0}
  infected: [E, I]
  parameters: {Lambda: 3.9, beta: 0.6, sigma: 0.2, gamma: 0.14, mu: 3.9e-5}
  per_time: [Lambda, beta, sigma, gamma, mu]
  persons: {Lambda: 1}
  length: 365
  helpers: {N: S + E + I + R}
  equations:
    S: Lambda - beta*S*I/N - mu*S
    E: beta*S*I/N - (sigma + mu)*E
    I: sigma*E - (gamma + mu)*I
    R: gamma*I - mu*R
  right:
    - " ; R0 == beta*sigma/((sigma + mu)*(gamma + mu)) ; A share sigma/(sigma + mu) survives latency."
    - " ; R0 == (1 + growth_rate/(sigma + mu))*(1 + growth_rate/(gamma + mu)) ; The characteristic equation."
    - "R0 > 1 ; equilibrium(S/N) == 1/R0 ; From E' = I' = 0."
    - "R0 > 1 ; equilibrium(E/I) == (gamma + mu)/sigma ; From I' = 0."
    - "R0 > 1 ; endemic(eigenvalue(1)) < 0 ; Li and Muldowney 1995."
    - "R0 < 1 ; growth_rate < 0 ; van den Driessche and Watmough 2002."
    - " ; elasticity(R0, sigma) == mu/(sigma + mu) ; From the formula for R0."
    - " ; R0 < beta/gamma ; Deaths lower it."
  wrong:
    - " ; R0 == beta/(gamma + mu) ; Deaths in latency are left out."
    - " ; growth_rate == beta - gamma - mu ; That is for no latency."
    - "R0 > 1 ; equilibrium(E/I) == sigma/(gamma + mu) ; It is upside down."
    - " ; elasticity(R0, sigma) < 0 ; It is positive."
    - "R0 > 1 ; equilibrium(E) < equilibrium(I) ; Only if sigma > gamma + mu."
    - "R0 > 1 ; equilibrium(I/N) == 1 - 1/R0 ; Most of those are recovered."
    - " ; elasticity(R0, Lambda) == 1 ; It is 0 with standard incidence."
    - "R0 > 1 ; growth_rate < beta - gamma - sigma ; It is positive even where that is negative."
    - "R0 > 1 ; equilibrium(R/N) == 1 - 1/R0 ; The infected are among those too."

sirs:
  states: {S: 0.99, I: 0.01, R: 0}
  infected: [I]
  parameters: {beta: 60, gamma: 26, omega: 1, N: 1}
  per_time: [beta, gamma, omega]
  persons: {N: 1}
  length: 20
  equations: {S: omega*R - beta*S*I/N, I: beta*S*I/N - gamma*I, R: gamma*I - omega*R}
  right:
    - "R0 > 1 ; equilibrium(I) == N*omega*(1 - 1/R0)/(gamma + omega) ; R = gamma I/omega, and the total is N."
    - "R0 > 1 ; equilibrium(S) == N/R0 ; From I' = 0."
    - " ; elasticity(R0, omega) == 0 ; R0 = beta/gamma."
    - "R0 > 1 ; elasticity(equilibrium(I), omega) > 0 ; It is gamma/(gamma + omega)."
    - "R0 > 1 ; endemic(eigenvalue(1)) < 0 ; The trace is negative and the determinant positive."
    - "R0 < 1 ; equilibrium(S) == N ; Immunity wanes once infection is gone."
    - "R0 > 1 and omega < gamma ; equilibrium(R) > equilibrium(I) ; R = gamma I/omega."
  wrong:
    - "R0 > 1 ; equilibrium(R) > equilibrium(I) ; Not if omega > gamma."
    - "R0 > 1 ; equilibrium(I) == N*gamma*(1 - 1/R0)/(gamma + omega) ; That is R."
    - " ; R0 == beta/(gamma + omega) ; Waning does not end an infection."
    - "R0 > 1 ; endemic(eigenvalue_imag(1)) > 0 ; It is a node near the threshold."
    - "R0 > 1 ; elasticity(equilibrium(I), gamma) > 0 ; It is negative."
    - "R0 > 1 ; equilibrium(I) < N/2 ; Not with fast waning and a large R0."
    - " ; critical(gamma) == beta/2 ; It is beta."
    - "R0 > 1 ; equilibrium(R) == N*(1 - 1/R0) ; The infected are among those too."

vaccination_at_birth:
  states: {S: 500, I: 1, R: 499}
  infected: [I]
  parameters: {beta: 100, gamma: 26, mu: 0.02, p: {value: 0.5, unit: fraction}, N: 1000}
  per_time: [beta, gamma, mu]
  persons: {N: 1}
  length: 50
  equations: {S: mu*N*(1 - p) - beta*S*I/N - mu*S, I: beta*S*I/N - (gamma + mu)*I, R: mu*N*p + gamma*I - mu*R}
  definitions: {Rb: beta/(gamma + mu)}
  right:
    - " ; R0 == (1 - p)*Rb ; A share 1 - p is susceptible."
    - "Rb > 1 ; critical(p) == 1 - 1/Rb ; Solve R0 = 1."
    - "p > 1 - 1/Rb ; equilibrium(I) == 0 ; R0 < 1 then."
    - "R0 > 1 ; equilibrium(S) == N/Rb ; From I' = 0, whatever p is."
    - "R0 > 1 ; derivative(equilibrium(I), p) == -mu*N/(gamma + mu) ; I is linear in p."
    - " ; disease_free(R) == p*N ; From R' = 0."
    - " ; R0 <= Rb ; p is not negative."
  wrong:
    - " ; R0 == p*Rb ; p stands for 1 - p."
    - "Rb > 1 ; critical(p) == 1/Rb ; That is the share left susceptible."
    - "p > 1/2 ; R0 < 1 ; Not if Rb is large."
    - "R0 > 1 ; equilibrium(S) == N*(1 - p)/Rb ; S does not depend on p."
    - "Rb > 1 ; critical(p) < 0.95 ; Not for Rb > 20."
    - "Rb > 1 ; equilibrium(I) > 0 ; Enough vaccination ends it."
    - " ; elasticity(R0, beta) > 1 ; It is 1."

leaky_vaccine:
  states: {S: 143, V: 856, I: 1}
  infected: [I]
  parameters: {beta: 60, gamma: 12, mu: 0.1, phi: 3, theta: 0.5, s: {value: 0.02, unit: fraction}, N: 1000}
  per_time: [beta, gamma, mu, phi, theta]
  persons: {N: 1}
  length: 100
  equations:
    S: mu*N - beta*S*I/N - (mu + phi)*S + gamma*I + theta*V
    V: phi*S - s*beta*V*I/N - (mu + theta)*V
    I: beta*(S + s*V)*I/N - (mu + gamma)*I
  definitions: {Rb: beta/(gamma + mu)}
  right:
    - " ; R0 == Rb*(mu + theta + s*phi)/(mu + theta + phi) ; Kribs-Zaleta and Velasco-Hernandez 2000."
    - "R0 < 1 ; growth_rate < 0 ; R0 is the local threshold."
    - "R0 > 1 ; endemic_count == 1 ; The quadratic for I then has one positive root."
    - " ; endemic_count <= 2 ; I solves a quadratic."
    - "Rb < 1 ; equilibrium(I) == 0 ; I' < (beta - gamma - mu) I."
    - "R0 > 1 ; equilibrium(I) > 0 ; The disease-free state is unstable."
    - " ; disease_free(V/S) == phi/(mu + theta) ; From V' = 0."
  wrong:
    - "R0 < 1 ; equilibrium(I) == 0 ; It has a backward bifurcation."
    - "R0 < 1 ; endemic_count == 0 ; It has a backward bifurcation."
    - " ; endemic_count <= 1 ; It has a backward bifurcation."
    - " ; R0 == s*Rb ; Not all are vaccinated."
    - "s*Rb < 1 ; R0 < 1 ; Not with little vaccination."
    - " ; elasticity(R0, phi) > 0 ; Vaccination lowers R0."
    - " ; disease_free(V) == N*phi/(mu + phi) ; Waning is left out."

ross_macdonald:
  states: {x: 0.01, y: 0.01}
  infected: [x, y]
  parameters: {a: 0.3, b: {value: 0.3, unit: probability}, c: {value: 0.5, unit: probability}, m: 5, r: 0.02, g: 0.1}
  per_time: [a, r, g]
  length: 365
  equations: {x: m*a*b*y*(1 - x) - r*x, y: a*c*x*(1 - y) - g*y}
  definitions: {Z: m*a^2*b*c/(r*g)}
  right:
    - " ; R0 == sqrt(Z) ; Two generations make one cycle."
    - " ; R0 == Z ; Macdonald's convention, from human to human."
    - "R0 > 1 ; equilibrium(x) == (Z - 1)/(Z + a*c/g) ; Ross's formula."
    - "R0 < 1 ; equilibrium(x) == 0 ; The system is cooperative and concave."
    - " ; elasticity(R0, a) == 2*elasticity(R0, m) ; Biting counts twice."
    - " ; critical(m) == r*g/(a^2*b*c) ; The mosquito theorem."
    - "R0 > 1 ; endemic(eigenvalue_imag(1)) == 0 ; A cooperative system of two has real eigenvalues."
    - " ; equilibrium(x) < 1 ; r is positive."
  wrong:
    - " ; R0 == sqrt(m*a*b*c/(r*g)) ; Biting counts twice."
    - " ; R0 == m*a*b/r + a*c/g ; The two steps multiply."
    - "R0 > 1 ; equilibrium(x) == 1 - 1/Z ; Mosquitoes saturate too."
    - "R0 > 1 ; equilibrium(x) > equilibrium(y) ; Not with few mosquitoes that live long."
    - " ; elasticity(R0, g) == elasticity(R0, a) ; They differ even in sign."
    - "m < 1 ; R0 < 1 ; The threshold for m may be far below 1."
    - " ; critical(a) == r*g/(m*b*c) ; The root is missing."

two_strains:
  states: {S: 980, I1: 10, I2: 10}
  infected: [I1, I2]
  parameters: {Lambda: 20, b1: 0.8, b2: 0.4, g1: 0.2, g2: 0.15, mu: 0.02}
  per_time: [Lambda, b1, b2, g1, g2, mu]
  persons: {Lambda: 1}
  length: 50
  helpers: {N: S + I1 + I2}
  equations:
    S: Lambda - (b1*I1 + b2*I2)*S/N + g1*I1 + g2*I2 - mu*S
    I1: I1*(b1*S/N - g1 - mu)
    I2: I2*(b2*S/N - g2 - mu)
  definitions: {R1: b1/(g1 + mu), R2: b2/(g2 + mu)}
  right:
    - " ; R0 == max(R1, R2) ; F and V are diagonal."
    - " ; R0_of(I2) == R2 ; It is that strain alone."
    - "R1 > R2 ; equilibrium(I2) == 0 ; Competitive exclusion."
    - "R1 > R2 and R1 > 1 ; equilibrium(Rt_of(I2)) == R2/R1 ; Strain 1 leaves a share 1/R1 susceptible."
    - "R0 > 1 ; equilibrium(S/N) == 1/R0 ; The winner sets S."
    - "R0 < 1 ; infected == 0 ; Each strain declines."
    - " ; R0 <= R1 + R2 ; A maximum is at most the sum."
  wrong:
    - " ; R0 == R1 + R2 ; It is the maximum."
    - " ; R0 == R0_of(I1) ; Not where strain 2 is the stronger."
    - "R1 < 1 ; infected == 0 ; Strain 2 may persist."
    - "R1 > 1 and R2 > 1 ; equilibrium(I2) > 0 ; One strain excludes the other."
    - "b1 > b2 ; equilibrium(I2) == 0 ; Duration counts too."
    - " ; R0 > R2 ; They are equal where strain 2 is the stronger."
    - " ; R0 == sqrt(R1*R2) ; The strains form no cycle."

staged_hiv:
  states: {S: 9900, I: 100, A: 0}
  infected: [I, A]
  parameters: {Lambda: 200, beta: 0.4, eta: {value: 0.5, range: [0, 10]}, nu: 0.1, d: 0.5, mu: 0.02, tau: 0}
  per_time: [Lambda, beta, nu, d, mu, tau]
  persons: {Lambda: 1}
  length: 100
  helpers: {N: S + I + A, force: beta*(I + eta*A)/N}
  equations: {S: Lambda - (force + mu)*S, I: force*S - (nu + mu + tau)*I, A: nu*I - (d + mu)*A}
  right:
    - " ; R0 == beta/(nu + mu + tau)*(1 + eta*nu/(d + mu)) ; The sum over the two stages."
    - "R0 > 1 ; equilibrium(S/N) == 1/R0 ; From I' = A' = 0."
    - "R0 > 1 ; equilibrium(N) < Lambda/mu ; The disease adds deaths."
    - "R0 < 1 ; equilibrium(N) == Lambda/mu ; The infection dies out."
    - " ; derivative(R0, tau) < 0 ; Removal shortens the first stage."
    - " ; elasticity(R0, d) < 0 ; Deaths shorten the second stage."
    - "eta < 1 ; elasticity(R0, nu) < 0 ; The second stage then counts for less than the first."
    - "R0 > 1 ; equilibrium(incidence) == equilibrium((nu + mu + tau)*I) ; From I' = 0."
  wrong:
    - " ; R0 == beta/(nu + mu)*(1 + eta*nu/(d + mu - tau)) ; Removal is in the wrong stage."
    - " ; R0 == beta/(nu + mu) ; The second stage infects too."
    - " ; elasticity(R0, nu) < 0 ; Not if the second stage is infectious enough."
    - " ; equilibrium(N) == Lambda/mu ; The disease adds deaths."
    - "R0 > 1 ; equilibrium(S) == Lambda/(mu*R0) ; That is for mass action."
    - "R0 > 1 ; equilibrium(A) < equilibrium(I) ; Only if nu < d + mu."
    - " ; elasticity(R0, eta) == 1 ; It acts on one stage only."

growing_sis:
  states: {S: 990, I: 10}
  infected: [I]
  parameters: {beta: 0.3, g: 0.1, b: 0.05, mu: 0.03}
  per_time: [beta, g, b, mu]
  persons: {}
  length: 200
  helpers: {N: S + I}
  equations: {S: b*N - beta*S*I/N + g*I - mu*S, I: beta*S*I/N - (g + mu)*I}
  right:
    - "beta > g + b ; equilibrium(I/N) == 1 - (g + b)/beta ; The share is logistic."
    - "beta < g + b ; equilibrium(I/N) == 0 ; The share declines."
    - " ; R0 == beta/(g + b) ; The threshold for shares, as in Busenberg and van den Driessche 1990."
    - " ; R0_start == beta/(g + mu) ; F = beta and V = g + mu."
    - " ; equilibrium(S/N + I/N) == 1 ; The shares add up to 1."
  wrong:
    - "beta > g + b ; equilibrium(I/N) == 1 - (g + mu)/beta ; Births dilute the share, and deaths do not."
    - "beta > g + mu ; equilibrium(I/N) > 0.001 ; The number may grow while the share fades."
    - " ; R0_start == beta/g ; Neither deaths nor births are in it."
    - "beta > g + b ; equilibrium(I/N) < 1/2 ; It tends to 1 as beta grows."

saturated_incidence:
  states: {S: 900, I: 10, R: 0}
  infected: [I]
  parameters: {Lambda: 20, beta: 0.002, alpha: {value: 0.05, range: [0, 1e9]}, gamma: 0.6, mu: 0.02}
  per_time: [Lambda, beta, gamma, mu]
  persons: {Lambda: 1, beta: -1, alpha: -1}
  length: 100
  equations:
    S: Lambda - beta*S*I/(1 + alpha*I) - mu*S
    I: beta*S*I/(1 + alpha*I) - (gamma + mu)*I
    R: gamma*I - mu*R
  right:
    - " ; R0 == beta*Lambda/(mu*(gamma + mu)) ; Saturation is of second order."
    - " ; elasticity(R0, alpha) == 0 ; Saturation is of second order."
    - "R0 > 1 ; equilibrium(I) == mu*(R0 - 1)/(beta + alpha*mu) ; From S' = I' = 0."
    - "R0 > 1 ; elasticity(equilibrium(I), alpha) < 0 ; From the formula for I."
    - "R0 > 1 ; endemic(eigenvalue(1)) < 0 ; Korobeinikov 2006, for concave incidence."
    - "R0 < 1 ; equilibrium(I) == 0 ; Saturation only lowers incidence."
    - "R0 > 1 ; equilibrium(Rt) == 1 ; At rest each case replaces itself."
  wrong:
    - " ; elasticity(R0, alpha) < 0 ; It is 0."
    - "R0 > 1 ; equilibrium(S) == Lambda/(mu*R0) ; Saturation leaves more susceptible."
    - "R0 > 1 ; equilibrium(I) == mu*(R0 - 1)/beta ; That is for no saturation."
    - "R0 > 1 ; equilibrium(I) == mu*(R0 - 1)/(beta - alpha*mu) ; A sign is wrong."
    - "R0 > 1 ; equilibrium(I) < 1/alpha ; Not for a large R0."
    - "R0 > 1 ; elasticity(equilibrium(S), alpha) < 0 ; It is positive."

three_stages_of_immunity:
  states: {S: 990, I: 10, R1: 0, R2: 0, R3: 0}
  infected: [I]
  parameters: {beta: 2, gamma: 1, k: 0.5, N: 1000}
  per_time: [beta, gamma, k]
  persons: {N: 1}
  length: 100
  equations: {S: k*R3 - beta*S*I/N, I: beta*S*I/N - gamma*I, R1: gamma*I - k*R1, R2: k*(R1 - R2), R3: k*(R2 - R3)}
  right:
    - " ; R0 == beta/gamma ; Immunity does not enter F or V."
    - "R0 > 1 ; endemic(S) == N/R0 ; From I' = 0."
    - "R0 > 1 ; endemic(I) == N*(1 - 1/R0)/(1 + 3*gamma/k) ; Each stage holds gamma I/k."
    - "R0 > 1 ; endemic_count == 1 ; The equations for the root are linear."
    - "R0 > 1 ; endemic(R1) == endemic(R3) ; The stages last equally long."
    - "R0 < 1 ; equilibrium(I) == 0 ; I' < (beta - gamma) I."
  wrong:
    - "R0 > 1 ; endemic(eigenvalue(1)) < 0 ; It has a Hopf bifurcation: Hethcote, Stech and van den Driessche 1981."
    - "R0 > 1 ; endemic(I) == N*(1 - 1/R0)/(1 + gamma/k) ; That is for one stage."
    - "R0 > 1 ; endemic(R1) > endemic(R3) ; They are equal."
    - " ; R0 == beta/(gamma + 3*k) ; Immunity does not end an infection."
    - "R0 > 1 ; endemic(I) < endemic(R1) ; Only if k < gamma."

cholera:
  states: {S: 9990, I: 10, W: 0}
  infected: [I, W]
  parameters: {Lambda: 100, bi: 2.0e-5, bw: 1.0e-5, xi: 2, delta: 0.5, gamma: 0.25, mu: 0.01}
  per_time: [Lambda, bi, bw, xi, delta, gamma, mu]
  persons: {Lambda: 1, bi: -1, bw: -1}
  length: 300
  equations: {S: Lambda - S*(bi*I + bw*W) - mu*S, I: bi*S*I + bw*S*W - (gamma + mu)*I, W: xi*I - delta*W}
  right:
    - " ; R0 == Lambda/mu*(bi + bw*xi/delta)/(gamma + mu) ; Tien and Earn 2010: the two routes add."
    - "R0 > 1 ; equilibrium(W/I) == xi/delta ; From W' = 0."
    - "R0 > 1 ; equilibrium(S) == Lambda/(mu*R0) ; From I' = W' = 0."
    - " ; elasticity(R0, bi) + elasticity(R0, bw) == 1 ; R0 is linear in the two."
    - " ; elasticity(R0, xi) == -elasticity(R0, delta) ; Only their ratio counts."
    - "R0 > 1 ; endemic(eigenvalue(1)) < 0 ; Tien and Earn 2010."
  wrong:
    - " ; R0 == Lambda/mu*bw*xi/(delta*(gamma + mu)) ; The direct route is left out."
    - "bi*Lambda/mu < gamma + mu ; R0 < 1 ; Water alone may sustain it."
    - " ; elasticity(R0, bw) > elasticity(R0, bi) ; It depends on the values."
    - "R0 > 1 ; equilibrium(W/I) == delta/xi ; It is upside down."
    - "R0 > 1 ; growth_rate == (gamma + mu)*(R0 - 1) ; The water delays growth."
    - " ; critical(gamma) > 2*gamma ; Not near the threshold."

waning_vaccine:
  states: {S: 0.9*N, V: 0.09*N, I: 0.01*N}
  infected: [I]
  parameters: {N: 10000, mu: 0.02, beta: 42, gamma: 13, phi: 0.3, theta: 0.015, sigma: {value: 0.08, unit: fraction}}
  per_time: [mu, beta, gamma, phi, theta]
  persons: {N: 1}
  length: 100
  equations:
    S: mu*N - beta*S*I/N - (mu + phi)*S + gamma*I + theta*V
    V: phi*S - sigma*beta*V*I/N - (mu + theta)*V
    I: beta*(S + sigma*V)*I/N - (mu + gamma)*I
  right:
    - " ; endemic_count <= 2 ; I solves a quadratic."
    - "R0 > 1 ; endemic_count == 1 ; The quadratic then changes sign once."
    - "R0 > 1 ; endemic(eigenvalue(1)) < 0 ; The one root of this planar system is a sink."
  wrong:
    - "R0 < 1 ; endemic_count == 0 ; It has a backward bifurcation."
    - "R0 < 1 ; equilibrium(I) == 0 ; A large epidemic can persist."

superinfection:
  states: {S: 0.9, H: 0.1, C: 0.01}
  infected: [H, C]
  parameters: {m: 1, b1: 4, b2: 8, d: 3}
  per_time: [m, b1, b2, d]
  length: 100
  equations: {S: m - b1*S*H - m*S, H: b1*S*H - b2*H*C - m*H, C: b2*H*C - d*C}
  definitions: {H1: 1 - m/b1}
  right:
    - "b2*H1 > d ; endemic(H) == d/b2 ; C' = 0 at the root that has both."
    - "b2*H1 > d ; endemic_count == 2 ; H alone, and both."
    - "b2*H1 > d ; endemic(eigenvalue(1)) < 0 ; A Volterra function shows it."
  wrong:
    - "b1 > m ; endemic(H) == H1 ; Not where C can invade."
    - "b1 > m ; endemic_count == 1 ; There are two where C can invade."

shares_with_deaths:
  states: {s: 0.95, i: 0.05, r: 0}
  infected: [i]
  parameters: {b: 0.04, lam: 1.2, c: 0.3, eps: 0.1, e: 0.05}
  per_time: [b, lam, c, eps, e]
  length: 100
  new_infections: [i_1]
  equations:
    s: b - b*s + e*r - (lam - eps)*s*i
    i: lam*s*i - (b + c + eps)*i + eps*i^2
    r: c*i - (b + e)*r + eps*i*r
  right:
    - "R0 > 1 ; equilibrium(i) == endemic(i) ; On s + i + r = 1 the system is planar, and has no cycle."
    - "R0 > 1 ; endemic(s + i + r) == 1 ; They are shares."
  wrong:
    - "R0 > 1 ; endemic(s) == 1/R0 ; The term eps i^2 lowers it."

immigration:
  states: {S: 4900, I: 100}
  infected: [I]
  parameters: {A: 100, p: {value: 0.05, unit: fraction}, beta: 0.0001, d: 0.02, gamma: 0.3, alpha: 0.05}
  per_time: [A, beta, d, gamma, alpha]
  persons: {A: 1, beta: -1}
  length: 100
  equations: {S: (1 - p)*A - beta*S*I - d*S + gamma*I, I: p*A + beta*S*I - (d + gamma + alpha)*I}
  definitions: {Rb: beta*A/(d*(d + gamma + alpha))}
  right:
    - " ; endemic_count == 1 ; The quadratic for I has roots of both signs."
    - " ; endemic(I) >= p*A/(d + gamma + alpha) ; The infected who arrive give that much alone."
  wrong:
    - "Rb < 1 ; endemic(I) < 10*p*A/(d + gamma + alpha) ; Near Rb = 1 the arrivals are multiplied far more."

immune_response:
  states: {x: 1000, y: 1, v: 10, z: 1}
  infected: [y, v]
  parameters: {lam: 10, d: 0.01, beta: 0.0002, a: 0.5, p: 0.05, k: 50, u: 3, c: 0.03, b: 0.2}
  per_time: [lam, d, beta, a, p, k, u, c, b]
  persons: {lam: 1, beta: -1, p: -1, c: -1}
  length: 100
  equations: {x: lam - d*x - beta*x*v, y: beta*x*v - a*y - p*y*z, v: k*y - u*v, z: c*y*z - b*z}
  definitions: {R1: beta*lam*k*c/(a*(d*u*c + beta*k*b))}
  right:
    - "R1 > 1 ; equilibrium(y) == b/c ; z' = 0 there."
    - "R1 > 1 ; endemic(z) == a*(R1 - 1)/p ; It follows from y' = 0."
  wrong:
    - "R1 > 1 ; equilibrium(z) == a*(R0 - 1)/p ; That has R0 for R1."

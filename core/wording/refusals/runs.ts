import type { Phrases } from './phrases.js';

/** Run control, and a procedure's settings. */
export const RUNS: Phrases = {
  'there is no bench {a} here; use one of {b}': 'aquí no hay ningún banco {a}; use uno de {b}',
  'Did you mean {a}?': '¿Quiso decir {a}?',
  'this recorder has no bench {a}': 'este registrador no tiene el banco {a}',
  'this recorder does not have {a} now; see "run status"':
    'este registrador no tiene ahora el banco {a}; use la consola del que lo tiene',
  'a run is open on {a}; stop it first': 'hay un ensayo abierto en {a}; termínelo primero',
  'no run is open on {a}; open one with "run start"': 'no hay ningún ensayo abierto en {a}',
  'a run has been open on {a} since {b}; close it with "run stop"':
    'hay un ensayo abierto en {a} desde {b}; termínelo primero',
  '{a} on each motor is outside motor_map, which covers {b} to {c}; {d}':
    '{a} en cada motor queda fuera de motor_map, que cubre de {b} a {c}; cambie los ajustes o amplíe el mapa',
  'the run was abandoned meanwhile, by {a}': 'mientras tanto, {a} abandonó el ensayo',
  'the recorder cannot use its journal: {+a}': 'el registrador no puede usar su diario: {a}',
  'only the demo simulates a fault; leave it out': 'solo la demostración simula averías; no indique ninguna',
  "the simulator's samples do not reach the recorder; check the broker":
    'las muestras del simulador no llegan al registrador; revise el broker',
  "the run could not be finished; the demo's log says why":
    'no se pudo terminar el ensayo; el registro de la demostración dice por qué',
  'bench {a} has no trigger; add one to its file, or use "run start"':
    'el banco {a} no tiene disparador; añada uno a su archivo, o inicie el ensayo a mano',
  'bench {a} has no procedure {b}; it has {c}': 'el banco {a} no tiene el procedimiento {b}; tiene {c}',
  '--set {@a}: {+b}': '{a}: {b}',
  'procedure {a} has no setting {b}; it takes {c}': 'el procedimiento {a} no tiene el ajuste {b}; admite {c}',
  '{+a}; use --set {b}=NAME with one of {c}': '{a}; elija entre {c}',
  '{@a} is not set': 'falta indicar «{a}»',
  'unknown {@a} "{b}"': '«{a}» no admite "{b}"',
  '{a}, for {b}, needs the setting {@c}; give it with --set': '{a}, para {b}, necesita el ajuste «{c}»; indíquelo',
  '{a}, for {b}, has no finite value with these settings': '{a}, para {b}, no tiene un valor finito con estos ajustes',
  'with these settings, the min of {@a} is above its max': 'con estos ajustes, el mínimo de «{a}» supera su máximo',
  'the drag of configuration {a} lacks {b}; add --set {c}=..., or put it in the bench file':
    'al arrastre de la configuración {a} le falta {b}; indíquelo, o póngalo en el archivo del banco',
  'configuration {a} has no track of radius {b} m; use --set track_radius with one of {c}':
    'la configuración {a} no tiene una pista de radio {b} m; elija entre {c}',
  'this bench has no track of radius {b} m; use --set track_radius with one of {c}':
    'este banco no tiene una pista de radio {b} m; elija entre {c}',
  'storing {a} takes {b}, above the limit of {c}; couple more inertia or lower the energy':
    'almacenar {a} exige {b}, por encima del límite de {c}; acople más inercia o baje la energía',
  'to choose the flywheels, add --set speed=..., or --set configuration=... and track_radius=...':
    'para elegir los volantes, indique la velocidad, o la configuración y el radio de pista',
  'a target_speed of {a} is above the limit of {b}; lower it':
    'una velocidad objetivo de {a} supera el límite de {b}; bájela',
  "the loading arm cannot hold a tyre of diameter {a} on a flywheel of diameter {b}; check tyre_diameter and the bench file's loading_cylinder":
    'el brazo de carga no puede apoyar un neumático de diámetro {a} en un volante de diámetro {b}; revise el diámetro del neumático y loading_cylinder en el archivo del banco',
  'this wheel load takes {a} in the loading cylinder, above its limit of {b}; lower wheel_load or use a larger track_radius':
    'esta carga de rueda exige {a} en el cilindro de carga, por encima de su límite de {b}; baje la carga o use una pista de mayor radio',
  "a spin-up needs the drive's figures; add parameters.drive to the bench file":
    'un arranque necesita los datos del accionamiento; añada parameters.drive al archivo del banco',
  'target_speed is not set; add --set target_speed=1000rpm or the like':
    'falta la velocidad objetivo; indique, por ejemplo, 1000 rpm',
  "a wheel load of {a} is above the bench's limit of {b}":
    'una carga de rueda de {a} supera el límite del banco, de {b}',
  'this load makes {a}, which a valve set to {b} cannot hold; check --set load and valve_setting':
    'esta carga produce {a}, que una válvula ajustada a {b} no puede retener; revise la carga y el ajuste de la válvula',
  'the arm holds at most {#a} discs; use --set discs=N with N from 0 to {#b}':
    'el brazo admite como máximo {a} discos; indique de 0 a {b}',
};

import type { RigKind } from '../../../core/rigs/index.js';
import { type Notes, under } from './described.js';

const DRAG: Notes = {
  bearing_drag: 'The drag torque that is the same at any speed, from a coast-down.',
  windage_drag: 'The drag torque of the air at `windage_speed`, from a coast-down.',
  drag_uncertainty: 'The uncertainty (k = 2) of the energy lost to drag.',
};
const DUTY: Notes = {
  energy: 'The energy that the brake must take.',
  speed: "The aircraft's speed when braking begins.",
  wheel_load: 'The load on the wheel.',
};
const TYRE = "The tyre's free diameter, from which the loading cylinder's force follows.";

const LIFT_MODE: Notes = {
  rated_load: 'The load that it is designed to lift.',
  design_speed: 'The speed that it is designed for.',
  acceleration_distance: 'The design band for reaching that speed, from low to high.',
  braking_distance: 'The design band for stopping, from low to high.',
};

export const FIGURE_NOTES: Notes = {
  value: 'The figure, with its unit.',
  accuracy: 'Its limit of error: a share such as `1 %`, an amount, or a sum of them with `+`.',
};

/** The keys under each rig's `parameters`. */
export const PARAMETER_NOTES: Readonly<Record<RigKind, Notes>> = {
  generic: {
    design_life: 'The life that use is counted against: a number of cycles, or `{ cycles, hours }`.',
    'design_life.cycles': 'The life in cycles.',
    'design_life.hours': 'The life in running time.',
  },
  'brake-dynamometer': {
    configurations: 'The ways to couple the flywheels, by name.',
    ...under('configurations', {
      inertia: 'The inertia of all that turns.',
      track_radii: 'The radii of the coupled flywheels that the wheel can ride on.',
      ...DRAG,
    }),
    max_speed: "The shaft's highest speed. A set-up beyond it is refused.",
    max_wheel_load: 'The highest load on the wheel. A set-up beyond it is refused.',
    spline_torque: "The splines' design torque. It is reported, and never judged by.",
    drive: 'The motor that spins the flywheels up.',
    ...under('drive', {
      power: 'Its rated power.',
      rated_torque: 'Its rated torque.',
      torque_at_rest: 'Its torque at a standstill, from which a spin-up is predicted.',
    }),
    design_life: 'The life that use is counted against.',
    'design_life.hours': 'The life of the shortest-lived bearing.',
    loading_cylinder: "The cylinder that presses the wheel's pivoted arm towards the flywheel.",
    ...under('loading_cylinder', {
      bore: "The cylinder's bore.",
      max_pressure: 'Its highest pressure. A set-up that needs more is refused.',
      wheel_arm: "From the pivot to the wheel's axle.",
      pivot_to_shaft: "From the pivot to the flywheels' shaft.",
      cylinder_arm: "From the pivot to the rod's end.",
      pivot_to_anchor: "From the pivot to the cylinder's fixed end.",
      frame_angle: '180° less the angles that the two arms make with the shaft and the anchor.',
      loaded_tyre: "The loaded tyre's radius, as a share of its free radius.",
    }),
    brake: "The brake's geometry. With it, stops report the linings' friction.",
    ...under('brake', {
      piston_area: 'The area of all the pistons that press the stack. On a caliper, that of one side.',
      effective_radius: 'The radius at which friction acts.',
      friction_faces: 'How many faces rub: two for each rotor.',
      contact_pressure: 'The pressure at which the linings touch.',
    }),
    windage_speed: 'The shaft speed at which `windage_drag` is stated. Left out, it is `max_speed`.',
    drag_uncertainty: DRAG.drag_uncertainty,
    design_deceleration: 'The deceleration at which stops are predicted.',
    tolerances: 'How far a stop may be from the prescribed one and still count.',
    ...under('tolerances', {
      energy: 'The least and the greatest share of the prescribed energy.',
      wheel_load: 'The least and the greatest share of the prescribed wheel load.',
      project_default: "`true` where these are this project's choice.",
    }),
    aircraft: 'The aircraft whose brakes are tested, by name.',
    'aircraft.tyre_diameter': TYRE,
    'aircraft.conditions': 'Its prescribed stops, by name, such as `landing`.',
    ...under('aircraft.conditions', DUTY),
  },
  'hydraulic-motor': {
    motor: "The motor's catalogue figures.",
    ...under('motor', {
      displacement: 'The volume of oil for each turn.',
      rated_pressure: 'The continuous pressure difference at which the two torques are stated.',
      starting_torque: 'The torque from rest, at the rated pressure.',
      running_torque: 'The torque while turning, at the rated pressure.',
    }),
    supply_flow: 'The flow that the motor is fed.',
    reducer: 'The gearbox between the motor and the arm.',
    'reducer.ratio': 'Turns of the motor for each turn of the arm.',
    'reducer.efficiency': 'The share of the torque that gets through.',
    arm: 'The bare arm, with its pin.',
    disc: 'Each disc that is added to the arm.',
    ...Object.assign(
      {},
      ...['arm', 'disc'].map((part) =>
        under(part, {
          inertia: 'Its inertia about the shaft.',
          gravity_torque: 'The torque of its weight, with the arm level.',
        }),
      ),
    ),
    max_discs: 'How many discs the arm holds.',
    sweep: 'The angle above level over which a start is timed.',
    design_sweep_time: 'The time that the design allows for the sweep.',
    design_speed: "The arm's design speed.",
    level_within: 'A start from further off level than this is invalid.',
  },
  'drum-tipper': {
    cylinder: 'Each of the air cylinders that raise the arm.',
    ...under('cylinder', {
      bore: 'Its bore.',
      rated_pressure: 'Its rated pressure.',
      lever: "From the arm's pivot to where the cylinder pushes.",
      start_angle: 'The angle between the cylinder and the arm at the start.',
    }),
    arm: 'The arm that carries the drum.',
    ...under('arm', {
      length: 'From its pivot to the drum.',
      load: 'The load at its tip, for each cylinder.',
      start_angle: 'Its angle at the start, from hanging straight down.',
      start_moment: 'The moment that helps the cylinder at the start.',
    }),
    gearmotor: 'The gearmotor that tips the drum.',
    'gearmotor.torque': 'Its greatest torque.',
    'gearmotor.speed': 'Its output speed.',
    drum: 'The empty drum.',
    ...under('drum', {
      mass: 'Its mass.',
      diameter: 'Its diameter.',
      height: 'Its height.',
      peak_acceleration: 'Its greatest angular acceleration while tipping.',
    }),
    profile: "The arm's S-curve.",
    ...under('profile', {
      cycle_time: 'The time of the whole movement.',
      peak_acceleration: "The arm's greatest angular acceleration.",
      hold: 'How long that is held at each end.',
      cruise: 'The time at constant speed.',
    }),
    design_life: 'The life that use is counted against, in cycles.',
  },
  'counterbalance-hoist': {
    bore: "The cylinder's bore.",
    rod: "The rod's diameter.",
    stroke: "The cylinder's stroke.",
    load: 'The weight on the rope.',
    flow: "The pump's flow.",
    pulley_factor: 'Friction multiplies the load by this while lifting, and divides it while lowering.',
    valve_setting: 'The pressure to which the counterbalance valve is set.',
    pilot_ratio: "The counterbalance valve's pilot ratio.",
    directional_valve: 'The loss in the directional valve, each way. It grows with the square of the flow.',
    'directional_valve.drop': 'The pressure lost at `at_flow`.',
    'directional_valve.at_flow': 'The flow at which `drop` is stated.',
    fittings_drop: 'The pressure lost in the fittings.',
    check_valve_drop: 'The pressure lost in the check valve.',
    hold: 'How a hold is judged.',
    ...under('hold', {
      settling: 'The time left out after the valve is centred, while the load stops.',
      shortest: 'A shorter hold is incomplete.',
      window: 'The drift is that of the worst stretch of this length.',
    }),
  },
  'platform-lift': {
    flow: "The pump's flow.",
    displacement: 'The displacement of each motor.',
    drum_radius: "The winding drums' radius.",
    travel_per_turn: 'How far the platform moves for each turn of the shaft.',
    travel: "The platform's full travel.",
    tare: 'The weight of the empty platform.',
    rope_factor: "The pull on the drums over the weight lifted, with the tackles' friction.",
    modes: 'What the predictions start from, for each way of connecting the motors.',
    'modes.parallel': 'The motors share the flow.',
    ...under('modes.parallel', LIFT_MODE),
    'modes.series': 'Each motor gets all of the flow.',
    ...under('modes.series', LIFT_MODE),
    motor_map: "The maker's figures for one motor.",
    ...under('motor_map', {
      delta_p: 'The pressure differences of the columns, from low to high.',
      rows: 'One row for each flow, from low to high.',
      'rows.flow': 'The flow through the motor.',
      'rows.torque': 'Its torque at each pressure difference.',
      'rows.speed': 'Its speed at each pressure difference.',
    }),
  },
};

/** The settings of each rig's procedures. */
export const SETTING_NOTES: Readonly<Record<RigKind, Notes>> = {
  generic: {},
  'brake-dynamometer': {
    aircraft: 'One of the aircraft under `parameters`.',
    condition: "One of that aircraft's conditions.",
    ...DUTY,
    configuration: 'The flywheels that are coupled.',
    track_radius: 'The radius of the flywheel that the wheel rides on.',
    tyre_diameter: TYRE,
    target_speed: 'The shaft speed to reach.',
    ...DRAG,
  },
  'hydraulic-motor': { discs: 'How many discs are on the arm. Left out, all of them.' },
  'drum-tipper': {},
  'counterbalance-hoist': {
    flow: "The pump's flow in this test.",
    load: 'The weight on the rope in this test.',
    pilot: 'How the valve is piloted: `direct`, `remote` or `mixed`.',
  },
  'platform-lift': {
    mode: 'How the motors are connected: `parallel` or `series`.',
    load: "The load on the platform. Left out, it is the mode's rated load.",
  },
};
